"""Meshes that other programs wrote, and meshes that leave ranks with little or nothing."""

import csv
import pathlib

from program import DATA, ProgramTest, needs_data

MESHES = pathlib.Path(DATA) / "meshes"


def listed(flat):
    rows = csv.DictReader((MESHES / "meshes.csv").read_text().splitlines())
    return [row for row in rows if (row["flat"] != "no") == flat]


@needs_data
class ForeignMeshes(ProgramTest):
    def solve_linear(self, row, *parts):
        linear = "1 + 2*x - 3*y" + (" + z" if row["dimension"] == "3" else "")
        cycle = self.solve(*parts, {
            "Mesh/File": MESHES / row["file"], "Discretization/Degree": 1,
            "Mesh/Geometry degree": 1,  # the list has the measures of straight cells
            "Boundary/Value": linear, "Exact solution/Value": linear, "Solver/Tolerance": 1e-12})
        self.assertLess(cycle["errors"]["l2"], 1e-8)
        self.assertLess(cycle["errors"]["energy"], 1e-7)
        return cycle

    def test_each_has_its_measure_and_holds_a_linear_solution(self):
        self.assertTrue(listed(flat=True))
        for row in listed(flat=True):
            with self.subTest(row["file"]):
                cycle = self.solve_linear(row)
                self.assert_close(cycle["measure"], float(row["measure"]), 1e-8)
                if row["cell_kind"] != "mixed":
                    self.assertEqual(cycle["cells"], int(row["cells"]))

    def test_hypercubes_can_be_cut_into_simplices(self):
        # Cutting a face that is not plane changes the volume a little.
        tolerances = {"quadrilateral": 1e-8, "hexahedron": 1e-2}
        for row in listed(flat=True):
            if row["cell_kind"] in tolerances:
                with self.subTest(row["file"]):
                    cycle = self.solve_linear(row, {"Mesh/Cells": "simplices"})
                    self.assert_close(cycle["measure"], float(row["measure"]),
                                      tolerances[row["cell_kind"]])
                    self.assertGreaterEqual(cycle["cells"], 2 * int(row["cells"]))

    def test_each_can_be_taken_as_polytopes(self):
        for row in listed(flat=True):
            with self.subTest(row["file"]):
                cycle = self.solve_linear(row, {"Mesh/Cells": "polytopes"})
                self.assert_close(cycle["measure"], float(row["measure"]), 1e-8)
                self.assertEqual(cycle["cells"], int(row["cells"]))

    def test_a_curved_surface_is_refused(self):
        self.assertTrue(listed(flat=False))
        for row in listed(flat=False):
            run = self.launch({"Mesh/File": MESHES / row["file"]})
            self.assertEqual(run.returncode, 2)
            self.assertRegex(run.stderr, f"(?s){row['file']}.*plane")


class FewCells(ProgramTest):
    def test_a_rank_may_have_a_cell_but_no_free_face(self):
        # Of three ranks, two have a triangle, and one of these owns the only inner edge.
        problem = {"Material/Source": 1, "Boundary/Value": "x", "Refinement/Cycles": 2}
        for alone, shared in zip(self.cycles(problem), self.cycles(problem, ranks=3), strict=True):
            self.assert_close(shared["integral"], alone["integral"], 1e-7)
