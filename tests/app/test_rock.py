"""High contrast, stretched cells and physical units."""

import pathlib
import random

from program import CELLS, DATA, EXAMPLES, ProgramTest, element, needs_data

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
    def command(self, *parts, ranks=1):
        """The limits on the steps are for a residual of 1e-8."""
        return super().command({"Solver/Tolerance": 1e-8}, *parts, ranks=ranks)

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
                    self.assert_at_most(steps, [22] * 3)
        self.assert_at_most(self.steps(self.spe10("slab")), [25])

    def test_random_values_over_six_orders(self):
        for dim, n in (2, 32), (3, 8):
            for cells in CELLS:
                with self.subTest(dim=dim, cells=cells):
                    steps = []
                    for size in n, 3 * n if dim == 2 else 2 * n:
                        cycle = self.solve(self.random_field(dim, size), {"Mesh/Cells": cells})
                        self.assertEqual(cycle["solver"]["auxiliary_space"], "two-point")
                        steps.append(cycle["steps"])
                    self.assert_at_most(steps, [20, steps[0] + 3])

    def test_each_auxiliary_solver_runs_as_named_on_a_rough_field(self):
        field = self.random_field(2, 96)
        for space in "split", "two-point":
            residuals = set()
            for solver, limit in ("ML", 70), ("MueLu", 90), ("classical", 20), ("direct", 16):
                with self.subTest(space=space, solver=solver):
                    cycle = self.solve(field, {"Solver/Auxiliary space": space,
                                               "Solver/Auxiliary solver": solver})
                    self.assertEqual(cycle["solver"]["auxiliary_solver"], solver)
                    self.assertLessEqual(cycle["steps"], limit)
                    residuals.add(cycle["residual"])
            self.assertEqual(len(residuals), 4)
        cycle = self.solve(field, {"Solver/Auxiliary solver": "geometric"})
        self.assertEqual(cycle["solver"]["auxiliary_solver"], "classical")
        self.assertIn("classical takes its place", self.last.stdout)

    def test_the_two_point_space_with_hanging_faces_and_every_condition(self):
        adaptive = {"Mesh/Cells": "hypercubes", "Refinement/Strategy": "adaptive",
                    "Refinement/Cycles": 6, "Solver/Auxiliary space": "two-point"}
        robin = {"Boundary top/Type": "Robin", "Boundary top/Robin coefficient": "1e3 * x"}
        neumann = {"Boundary left/Type": "Neumann", "Boundary right/Type": "Neumann",
                   "Boundary right/Value": -1, "Solver/Tolerance": 1e-7}
        for dim, n, conditions in (2, 32, robin), (3, 8, robin), (2, 32, neumann):
            for ranks in 1, 3:
                with self.subTest(dim=dim, conditions=conditions, ranks=ranks):
                    steps = self.steps(self.random_field(dim, n), adaptive, conditions, ranks=ranks)
                    self.assert_at_most(steps, [25] * 6)

    def test_a_few_anisotropic_cells_get_lines_whatever_their_axis(self):
        problem = {"Material/Source": 1, "Boundary/Value": 0, "Mesh/Subdivisions": 32,
                   "Refinement/Cycles": 3}
        disc = "(x - 0.5)^2 + (y - 0.5)^2 < 0.01 ? 1e4 : 1"
        for coefficient in f"1; {disc}", f"{disc}; 1", "1; abs(x - 0.5) < 0.015 ? 1e4 : 1":
            cycles = self.cycles(problem, {"Material/Coefficient": coefficient})
            self.assert_at_most([cycle["steps"] for cycle in cycles], [16, 15, 15])
            self.assertEqual(cycles[-1]["solver"]["smoother"], "local lines")

    def test_a_table_that_the_mesh_does_not_follow_at_degree_1(self):
        mesh = {"Mesh/Subdivisions": 45, "Discretization/Degree": 1}
        for ranks in 1, 2:
            self.assert_at_most(self.steps(self.random_field(2, 32), mesh, ranks=ranks), [30])

    def test_a_contrast_of_1e30(self):
        # A block that carries nothing narrows the way, as does one that carries a billionth.
        problem = {"Mesh/Subdivisions": 32, "Boundary left/Value": 1, "Boundary right/Value": 0}
        for cells in CELLS:
            for degree in 0, 1:
                for size in 0.25, 0.26:
                    faint, none = (self.solve(problem, element(cells, degree), {
                        "Material/Coefficient": f"max(abs(x - .5), abs(y - .5)) < {size} ? {k} : 1"
                    }) for k in (1e-9, 1e-30))
                    self.assertLessEqual(none["steps"], 25)
                    self.assert_close(none["outflow"]["right"], faint["outflow"]["right"], 1e-4)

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
                    self.assert_at_most(self.steps(problem), [27])
                    solver = self.summary()["cycles"][0]["solver"]
                    on_simplices = "lines" if corner == "50, 50, 1" else "none"
                    self.assertEqual(solver["smoother"],
                                     on_simplices if cells == "simplices" else "diagonal")

    def test_rough_fields_on_stretched_simplices_take_the_space_of_the_faces(self):
        robin = {"Boundary top/Type": "Robin", "Boundary top/Robin coefficient": "1e3 * x"}
        neumann = {"Boundary left/Type": "Neumann", "Boundary right/Type": "Neumann",
                   "Boundary right/Value": -1, "Solver/Tolerance": 1e-7}
        full = {"Solver/System": "full"}
        for dim, n, corner in (2, 32, "10, 1"), (3, 8, "10, 10, 1"):
            field = self.random_field(dim, n)
            for entries, ranks in ({}, 1), (robin, 3), (neumann, 2), (full, 1):
                with self.subTest(dim=dim, entries=entries, ranks=ranks):
                    entries = {**entries, "Mesh/Upper corner": corner}
                    cycle = self.solve(field, entries, ranks=ranks)
                    self.assertEqual(cycle["solver"]["auxiliary_space"], "faces")
                    self.assertLessEqual(cycle["steps"], 15)
                    direct = self.solve(field, entries, {"Solver/Method": "direct"})
                    self.assertAlmostEqual(cycle["estimate"] / direct["estimate"], 1, 3)

    def test_the_space_of_the_faces_gives_way_where_it_does_not_serve(self):
        field = self.random_field(2, 16)
        stretched = {"Mesh/Upper corner": "10, 1"}
        oblique = {"Material/Coefficient": "100; 9; 9; 1", "Material/Source": 1,
                   "Boundary/Value": 0, "Mesh/Subdivisions": 16}
        for case in (oblique,), (field, stretched, {"Solver/Auxiliary solver": "ML"}):
            self.assertEqual(self.solve(*case)["solver"]["auxiliary_space"], "split")
        cycle = self.solve(field, {"Solver/Auxiliary space": "faces", "Discretization/Degree": 1})
        self.assertEqual(cycle["solver"]["auxiliary_space"], "split")
        self.assertIn("the split space takes its place", self.last.stdout)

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
