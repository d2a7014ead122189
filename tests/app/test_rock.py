"""High contrast, stretched cells and physical units."""

import pathlib
import random

from program import CELLS, DATA, EXAMPLES, ProgramTest, needs_data

SPE10 = pathlib.Path(DATA) / "spe10"

# The outflows of an independent computation.
OUTFLOWS = {
    ("model1", "simplices"): 2.392913,
    ("model1", "hypercubes"): 2.469564,
    ("layer85", "simplices"): 52.81333,
    ("layer85", "hypercubes"): 55.68551,
    ("slab", "hypercubes"): 72.63409,
}


def flow(files, sizes, corner, inlet, outlet):
    """One box for each value of a table, and a unit drop of pressure between two sides."""
    return {
        "Dimension": len(sizes.split(",")),
        "Mesh/Upper corner": corner,
        "Mesh/Subdivisions": sizes,
        "Coefficient table/Grid size": sizes,
        "Coefficient table/Files": ", ".join(str(file) for file in files),
        f"Boundary {inlet}/Value": 1,
        f"Boundary {outlet}/Value": 0,
    }


class Rock(ProgramTest):
    def spe10(self, name):
        layers = [SPE10 / f"model2_layers84_85_perm{axis}.txt" for axis in "xyz"]
        if name == "model1":
            return {
                "Coefficient table/Layer order": "top first",
                **flow([SPE10 / "model1_perm.inc"], "100, 20", "762, 15.24", "left", "right"),
            }
        if name == "slab":
            return flow(layers, "60, 220, 2", "365.76, 670.56, 1.2192", "front", "back")
        (self.folder / "layer.txt").write_text(" ".join(layers[0].read_text().split()[:13200]))
        return flow(["layer.txt"], "60, 220", "365.76, 670.56", "bottom", "top")

    def random_field(self, dim, n):
        generator = random.Random(dim)
        values = (10 ** generator.uniform(-3, 3) for _ in range(n**dim))
        (self.folder / "field.txt").write_text(" ".join(map(str, values)))
        return flow(["field.txt"], ",".join([str(n)] * dim), ",".join("1" * dim), "left", "right")

    @needs_data
    def test_spe10_outflows(self):
        for (name, cells), wanted in OUTFLOWS.items():
            cycle = self.solve(self.spe10(name), {"Mesh/Cells": cells, "Solver/Tolerance": 1e-12})
            self.assert_close(max(cycle["outflow"].values()), wanted, 1e-6)

    @needs_data
    def test_spe10_steps(self):
        for name in "model1", "layer85":
            for cells in CELLS:
                with self.subTest(name=name, cells=cells):
                    steps = self.steps(
                        self.spe10(name), {"Mesh/Cells": cells, "Refinement/Cycles": 3}
                    )
                    self.assert_at_most(steps, [20] * 3)
        self.assert_at_most(self.steps(self.spe10("slab")), [40])

    def test_random_values_over_six_orders(self):
        for dim, n in (2, 128), (3, 16):
            for cells in CELLS:
                for solver in "ML", "MueLu", "geometric":
                    with self.subTest(dim=dim, cells=cells, solver=solver):
                        choices = {"Mesh/Cells": cells, "Solver/Auxiliary solver": solver}
                        self.assert_at_most(self.steps(self.random_field(dim, n), choices), [25])
        self.assertIn("ML takes the place of the geometric solver", self.last.stdout)

    def test_cells_of_50_to_1(self):
        for corner, n in ("50, 1", 128), ("50, 50, 1", 16), ("50, 1, 1", 16):
            for cells in CELLS:
                with self.subTest(corner=corner, cells=cells):
                    problem = {
                        "Dimension": len(corner.split()),
                        "Mesh/Upper corner": corner,
                        "Mesh/Subdivisions": n,
                        "Mesh/Cells": cells,
                        "Material/Source": 1,
                        "Boundary left, right/Value": "x",
                    }
                    self.assert_at_most(self.steps(problem), [25])
                    self.assertIn("relaxes lines", self.last.stdout)

    def test_the_split_space_works_with_hanging_faces_at_degree_1(self):
        steps = self.steps(
            self.random_field(2, 16),
            {
                "Mesh/Cells": "hypercubes",
                "Discretization/Degree": 1,
                "Solver/System": "full",
                "Refinement/Strategy": "adaptive",
                "Refinement/Cycles": 8,
            },
        )
        self.assert_at_most(steps, [20] * 8)

    def test_a_jump_that_cuts_through_cells(self):
        problem = {
            "Material/Coefficient": "(x - 0.5)^2 + (y - 0.5)^2 < 0.1 ? 1e4 : 1",
            "Material/Source": 1,
            "Boundary left/Value": 0,
            "Mesh/Subdivisions": 48,
        }
        for cells in CELLS:
            self.assert_at_most(self.steps(problem, {"Mesh/Cells": cells}), [20])

    def test_units_do_not_matter(self):
        field = self.random_field(3, 8)
        plain = self.solve(field)
        for length, permeability, pressure in (3000, 1e-15, 1e7), (1e-9, 1e20, 1e-30):
            scaled = self.solve(
                field,
                {
                    "Mesh/Upper corner": length,
                    "Boundary left/Value": pressure,
                    "Coefficient table/Scale": permeability,
                },
            )
            self.assertLessEqual(abs(scaled["steps"] - plain["steps"]), 1)
            self.assert_close(
                scaled["outflow"]["right"] / (length * permeability * pressure),
                plain["outflow"]["right"],
                1e-7,
            )

    def test_the_example_of_two_materials_conserves_heat(self):
        cycle = self.solve(EXAMPLES / "part.prm", {"Output directory": "output"})
        flows = cycle["outflow"].values()
        self.assertLess(abs(sum(flows)), 1e-6 * max(flows))
        self.assertLessEqual(cycle["steps"], 20)
