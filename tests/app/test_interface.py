"""The options, files and exit statuses that users' scripts rely on."""

import csv
import math
from xml.etree import ElementTree

from program import ProgramTest, element, sine

SMALL = {**sine(2), "Mesh/Subdivisions": 4}
REPORTS = {"summary.json", "convergence.csv", "convergence.tex", "convergence.svg",
           "parameters.prm", "log.txt"}

# u = 1 + 2x + 3y with A = 2, so the flux is (-4, -6).
LINEAR = """
subsection Mesh
  set Upper corner = 2, 1
  set Subdivisions = 3
end
subsection Material
  set Coefficient = 2
end
subsection Boundary
  set Value = 1 + 2*x + 3*y
end
subsection Boundary left, top
  set Value = 1 + 2*x + 3*y
end
subsection Exact solution
  set Value = 1 + 2*x + 3*y
end
"""


def read_matrix_market(path):
    """The shape, and the entries by (row, column), counted from 1."""
    banner, *lines = path.read_text().splitlines()
    size, *rows = [line.split() for line in lines if not line.startswith("%")]
    if "array" in banner:
        entries = {(i + 1, 1): float(row[0]) for i, row in enumerate(rows)}
    else:
        entries = {(int(i), int(j)): float(value) for i, j, value in rows}
    if len(entries) != int(size[0 if "array" in banner else 2]):
        raise ValueError(f"{path} does not have the entries that it announces")
    return (int(size[0]), int(size[1])), entries


def figures(cycles):
    return [{key: value for key, value in cycle.items() if key not in ("seconds", "details")}
            for cycle in cycles]


class Options(ProgramTest):
    def test_help_names_every_option(self):
        run = self.launch("--help")
        self.assertEqual(run.returncode, 0)
        for option in ("--set", "--validate", "--print-parameters", "--quiet", "--version"):
            self.assertIn(option, run.stdout)

    def test_version(self):
        run = self.launch("--version")
        self.assertEqual(run.returncode, 0)
        self.assertRegex(run.stdout, r"^wgmg \d+\.\d+\.\d+\n$")

    def test_validate_writes_nothing(self):
        run = self.launch("--validate", SMALL)
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assertIn("32 cells and 56 unknowns", run.stdout)
        self.assertEqual([path.name for path in self.folder.iterdir()], ["empty.prm"])

    def test_printed_parameters_run_and_set_wins_over_them(self):
        (self.folder / "all.prm").write_text(self.launch("--print-parameters").stdout)
        cycle = self.solve("all.prm", "--quiet", SMALL, {"Solver/System": "full"})
        self.assertEqual((cycle["cells"], cycle["unknowns"]), (32, 56 + 32))
        self.assertEqual(self.last.stdout + self.last.stderr, "")
        self.assertIn("88", (self.output / "log.txt").read_text())


class Results(ProgramTest):
    def test_a_run_writes_its_figures_and_can_be_repeated(self):
        (self.folder / "linear.prm").write_text(LINEAR)
        cycles = self.cycles("linear.prm", element("simplices", 1), {
            "Output/Fields": "true", "Refinement/Cycles": 2, "Solver/Tolerance": 1e-12,
            "Output/Probe points": "0.3, 0.4; 2, 1; 1, 0.5"})
        self.check_keys(self.summary())
        self.check_files(cycles)
        for cycle in cycles:
            found = [cycle["measure"], cycle["integral"], cycle["outflow"]["left, top"],
                     cycle["outflow"]["other"], *cycle["probes"]]
            for value, wanted in zip(found, [2, 9, -8, 8, 2.8, 8, 4.5], strict=True):
                self.assert_close(value, wanted, 1e-9)

        again = self.cycles("output/parameters.prm", {"Output/Fields": "true"})
        self.assertEqual(figures(again), figures(cycles))

    def check_keys(self, summary):
        self.assertEqual(set(summary), {"status", "version", "degree", "gradient_space", "ranks",
                                        "peak_memory_bytes", "warnings", "cycles"})
        self.assertEqual((summary["degree"], summary["gradient_space"]), (1, "RT"))
        self.assertEqual(summary["ranks"], 1)
        self.assertGreater(summary["peak_memory_bytes"], 1e6)
        cycle = summary["cycles"][-1]
        self.assertEqual(set(cycle), {
            "cells", "unknowns", "measure", "steps", "residual", "condition_number", "integral",
            "outflow", "imbalance", "estimate", "probes", "errors", "seconds", "details",
            "solver", "minimum", "maximum", "point_values", "error_bound", "h", "energy",
            "residuals", "eigenvalues", "boundary_values", "material_values"})
        self.assertEqual(set(cycle["errors"]), {
            "l2", "projected_l2", "energy", "flux_l2", "discrete_energy", "face_l2", "normal_flux",
            "maximum", "continuous_l2"})
        self.assertEqual(set(cycle["seconds"]),
                         {"mesh", "assemble", "setup", "solve", "postprocess", "output"})
        self.assertLessEqual(cycle["residual"], 1e-12)
        self.assertGreaterEqual(cycle["condition_number"], 1)

    def check_files(self, cycles):
        fields = ["solution-0000.vtu", "solution-0001.vtu"]
        self.assertEqual({path.name for path in self.output.iterdir()},
                         {*REPORTS, "report.html", "solution.pvd", *fields})
        collection = ElementTree.parse(self.output / "solution.pvd")
        self.assertEqual([entry.get("file") for entry in collection.iter("DataSet")], fields)
        piece = ElementTree.parse(self.output / fields[1]).find(".//Piece")
        self.assertEqual(int(piece.get("NumberOfCells")), 4 * cycles[1]["cells"])
        self.assertLessEqual({"solution", "flux", "coefficient", "material", "estimate"},
                             {array.get("Name") for array in piece.iter("DataArray")})
        rows = csv.DictReader((self.output / "convergence.csv").read_text().splitlines())
        self.assertEqual([float(row["outflow: left, top"]) for row in rows],
                         [cycle["outflow"]["left, top"] for cycle in cycles])

    def test_matrices_fit_together(self):
        # 4 x 4 squares have 40 inner edges and 32 triangles. With u = 1 on the boundary and no
        # source, the solution has the means 1 and no other coefficient.
        for system, n_cells in (("reduced", 0), ("full", 32)):
            with self.subTest(system):
                cycle = self.solve(element("simplices", 1), {
                    "Mesh/Subdivisions": 4, "Boundary/Value": 1, "Solver/System": system,
                    "Output/Matrices": "true"})
                x = [1, 0] * 40 + [1, 0, 0] * n_cells
                shape, matrix = read_matrix_market(self.output / "system-0000.mtx")
                self.assertEqual(shape, (len(x), len(x)))
                for (i, j), value in matrix.items():
                    self.assertAlmostEqual(value, matrix.get((j, i), 0), 11)

                shape, defect = read_matrix_market(self.output / "rhs-0000.mtx")
                self.assertEqual(shape, (len(x), 1))
                self.assertGreater(math.hypot(*defect.values()), 1)
                for (i, j), value in matrix.items():
                    defect[i, 1] -= value * x[j - 1]
                self.assertLess(math.hypot(*defect.values()), 1e-10)

                shape, entries = read_matrix_market(self.output / "prolongation-0000.mtx")
                self.assertEqual(shape, (len(x), cycle["details"]["auxiliary_unknowns"]))
                self.assertEqual({j for _, j in entries}, set(range(1, shape[1] + 1)))
                self.assertLessEqual(max(i for i, _ in entries), len(x))


class Stopping(ProgramTest):
    def test_each_rule_stops_at_the_first_mesh_that_meets_it(self):
        adaptive = {**SMALL, "Refinement/Strategy": "adaptive", "Refinement/Cycles": 5}
        cycles = figures(self.cycles(adaptive))
        self.assertEqual(len(cycles), 5)
        stopped = self.cycles(adaptive, {"Refinement/Maximum unknowns": cycles[2]["unknowns"]})
        self.assertEqual(figures(stopped), cycles[:3])
        stopped = self.cycles(adaptive,
                              {"Refinement/Target estimate": 1.001 * cycles[3]["estimate"]})
        self.assertEqual(figures(stopped), cycles[:4])

    def test_no_convergence_keeps_the_cycles_before(self):
        # CG needs at most a step for each free unknown, and the first two meshes have 1 and 8.
        run = self.launch({"Material/Source": "exp(x + 2*y)", "Boundary/Value": 0,
                           "Refinement/Cycles": 5, "Solver/Preconditioner": "none",
                           "Solver/Maximum steps": 9, "Output/Fields": "true"})
        self.assertEqual(run.returncode, 3)
        self.assertIn("Solver/Maximum steps", run.stderr)
        self.assertEqual(self.summary()["status"], "not converged")
        self.assertEqual([cycle["cells"] for cycle in self.summary()["cycles"]], [2, 8])
        self.assertTrue((self.output / "solution-0001.vtu").exists())


class AmgSettings(ProgramTest):
    PROBLEM = {"Material/Source": 1, "Boundary/Value": 0, "Mesh/Subdivisions": 48}
    COARSE_SOLVER = {"ML": "Jacobi", "MueLu": "RELAXATION"}

    def settings(self, solver, *parameters):
        lines = [f'<Parameter name="{name}" type="{kind}" value="{value}"/>'
                 for name, kind, value in parameters]
        (self.folder / "amg.xml").write_text(f"<ParameterList>{''.join(lines)}</ParameterList>")
        return {"Solver/Auxiliary solver": solver, "Solver/AMG settings": "amg.xml"}

    def test_a_file_takes_effect(self):
        usual = self.solve(self.PROBLEM)
        for solver, relaxation in self.COARSE_SOLVER.items():
            with self.subTest(solver):
                weak = self.solve(self.PROBLEM, self.settings(
                    solver, ("max levels", "int", 1), ("coarse: type", "string", relaxation)))
                self.assertGreater(weak["steps"], 2 * usual["steps"])
                self.assert_close(weak["integral"], usual["integral"], 1e-7)

    def test_an_unknown_name_is_refused(self):
        for solver in self.COARSE_SOLVER:
            with self.subTest(solver):
                run = self.launch(self.PROBLEM, self.settings(solver, ("most levels", "int", 1)))
                self.assertEqual(run.returncode, 2)
                self.assertRegex(run.stderr, f"amg.xml: {solver} .*most levels")
                self.assertFalse(self.output.exists())


class Warnings(ProgramTest):
    def test_distorted_hexahedra_need_degree_one(self):
        corners = ["0 0 0", "1 0 0", "1 1 0", "0 1 0", "0 0 1", "1 0 1", "1.2 1.3 1.4", "0 1 1"]
        nodes = "".join(f"{n} {corner}\n" for n, corner in enumerate(corners, 1))
        (self.folder / "cell.msh").write_text(
            f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n8\n{nodes}$EndNodes\n"
            "$Elements\n1\n1 5 2 1 1 1 2 3 4 5 6 7 8\n$EndElements\n")
        for degree in (0, 1):
            self.solve("--quiet", {"Mesh/File": "cell.msh", "Boundary/Value": "x",
                                   "Discretization/Degree": degree})
            self.assertEqual("Degree = 1" in self.last.stderr, degree == 0, self.last.stderr)

    def test_a_poor_flux_names_a_tolerance_that_mends_it(self):
        problem = {"Mesh/Subdivisions": 16, "Boundary/Value": "1e4 + x", "Solver/Tolerance": 1e-8}
        self.assertGreater(self.solve(problem)["imbalance"], 1e-4)
        self.assertIn("warning: the imbalance", self.last.stderr)
        tolerance = self.last.stderr.split("Solver/Tolerance = ")[1].split()[0].rstrip(".")
        self.assertLess(self.solve(problem, {"Solver/Tolerance": tolerance})["imbalance"], 1e-5)
        self.assertEqual(self.last.stderr, "")

    def test_a_constant_solution_gets_a_note_and_no_warning(self):
        self.solve({"Mesh/Subdivisions": 4, "Boundary/Value": 5})
        self.assertIn("nothing flows", self.last.stdout)
        self.assertEqual(self.last.stderr, "")
