"""Default settings give the right answer where data hide, or a small residual says little."""

import itertools
import math
import random

from program import CELLS, EXAMPLES, ProgramTest, element, sine

SQUARES = {"Mesh/Cells": "hypercubes", "Mesh/Subdivisions": 8}
DROP = {"Boundary left/Value": 1, "Boundary right/Value": 0}
TARGET = {"Refinement/Strategy": "adaptive", "Refinement/Target error": 0.01}
FIXED = {"Effective coefficient/Conditions": "fixed"}


class HiddenData(ProgramTest):
    def assert_within(self, bounds, value):
        self.assertTrue(bounds[0] <= value <= bounds[1], f"{value} is not in {bounds}")

    def test_a_jump_within_cells(self):
        cycles = self.cycles(SQUARES, FIXED, TARGET, {"Material/Coefficient": "x < 0.38 ? 1 : 100"})
        for cycle, (axis, wanted) in itertools.product(cycles, enumerate((1 / 0.3862, 62.38))):
            self.assert_within(cycle["effective_bounds"][axis], wanted)
        for low, high in cycles[-1]["effective_bounds"]:
            self.assertLess(high, 1.01 * low)

    def test_a_thin_seal(self):
        (self.folder / "k.txt").write_text("41*1 1e-3 58*1")
        for coefficient in ({"Material/Coefficient": "x > 0.41 && x < 0.42 ? 1e-3 : 1"},
                            {"Coefficient table/Files": "k.txt",
                             "Coefficient table/Grid size": "100, 1"}):
            cycles = self.cycles(SQUARES, FIXED, TARGET, coefficient, {"Refinement/Cycles": 8})
            for cycle in cycles:
                self.assert_within(cycle["effective_bounds"][0], 1 / 10.99)
            self.assert_close(cycles[-1]["effective_coefficient"][0][0], 1 / 10.99, 0.3)

    def test_a_steep_coefficient(self):
        cycles = self.cycles(SQUARES, DROP, {
            "Mesh/Subdivisions": 4, "Material/Coefficient": "exp(8*x)", "Refinement/Cycles": 4,
            "Output/Error bound": "true"})
        for cycle in cycles:
            self.assert_within(cycle["outflow_bounds"], 8 / (1 - math.exp(-8)))
        self.assert_close(*cycles[-1]["outflow_bounds"], 1e-3)
        self.assertEqual(self.summary()["warnings"], [])

    def test_a_narrow_peak(self):
        cycle = self.solve(TARGET, {
            "Mesh/Subdivisions": 2, "Discretization/Degree": 3,
            "Output/Probe points": "0.51, 0.117", "Exact solution/Manufactured": "true",
            "Exact solution/Value":
                "sin(pi*x)*sin(pi*y) + 0.05*exp(-1e5*((x - 0.51)^2 + (y - 0.117)^2))"})
        wanted = math.sin(0.51 * math.pi) * math.sin(0.117 * math.pi) + 0.05
        self.assert_close(cycle["probes"][0], wanted, 0.01)

    def test_the_residual_estimate_sees_layers(self):
        cycle = self.solve(SQUARES, DROP, {
            "Mesh/Subdivisions": 4, "Material/Coefficient": "x < 0.33 ? 1 : 100",
            "Refinement/Strategy": "adaptive", "Refinement/Cycles": 10,
            "Refinement/Target estimate": 1e-4})
        self.assert_close(cycle["outflow"]["right"], 1 / 0.3367, 0.01)

    def test_singular_exact_solutions(self):
        cycles = self.cycles(EXAMPLES / "kellogg.prm", {"Refinement/Cycles": 1})
        self.assertGreater(cycles[0]["errors"]["energy"], 0)
        cycle = self.solve(EXAMPLES / "fichera.prm",
                           {"Refinement/Cycles": 1, "Discretization/Degree": 3})
        self.assert_close(sum(cycle["outflow"].values()), -7.46, 0.005)


class Tolerance(ProgramTest):
    def test_outflows_through_layers(self):
        draw = random.Random(5)
        for i in range(12):
            contrast, offset = 10 ** draw.uniform(2, 8), 10 ** draw.uniform(0, 4)
            size, dim = 10 ** draw.uniform(-10, 3), 3 if i % 4 == 3 else 2
            cycle = self.solve({
                "Dimension": dim, "Mesh/Cells": (*CELLS, "polytopes")[i % 3],
                "Mesh/Subdivisions": 32 if dim == 2 else 8, "Discretization/Degree": i // 6,
                "Material/Coefficient": f"{size} * (x > 0.25 && x < 0.5 ? {1 / contrast} : 1)",
                "Boundary left/Value": offset + 1, "Boundary right/Value": offset},
                ranks=2 if i % 5 == 0 else 1)
            wanted = size / (0.75 + 0.25 * contrast)
            self.assert_close(cycle["outflow"]["right"], wanted, 1e-5)
            self.assert_close(cycle["outflow"]["left"], -wanted, 1e-5)
            self.assertEqual(self.summary()["warnings"], [])

    def test_a_stiff_robin_condition(self):
        cycle = self.solve(SQUARES, {
            "Material/Source": 1, "Boundary/Type": "Robin", "Boundary/Robin coefficient": 1e10,
            "Boundary/Ambient value": 300})
        self.assert_close(sum(cycle["outflow"].values()), 1, 1e-5)

    def test_auto_costs_little(self):
        for dim, cells, degree in itertools.product((2, 3), CELLS, (0, 1)):
            problem = {**sine(dim), **element(cells, degree),
                       "Mesh/Subdivisions": 32 if dim == 2 else 8}
            self.assertLessEqual(self.solve(problem)["steps"],
                                 self.solve(problem, {"Solver/Tolerance": 1e-8})["steps"] + 2)

    def test_an_exact_solution_gets_no_warning(self):
        for dim, cells, strategy in itertools.product((2, 3), CELLS, ("uniform", "adaptive")):
            self.solve({"Dimension": dim, "Mesh/Cells": cells, "Mesh/Subdivisions": 2,
                        "Exact solution/Value": "0.3 + x - 2*y + z", "Refinement/Cycles": 3,
                        "Exact solution/Manufactured": "true", "Refinement/Strategy": strategy})
            self.assertEqual(self.summary()["warnings"], [])

    def test_a_well_on_a_periodic_corner(self):
        cycle = self.solve({
            "Mesh/Subdivisions": 16, "Boundary left, right/Type": "periodic",
            "Boundary bottom, top/Type": "periodic", "Point source a/Position": "0, 0",
            "Point source a/Rate": 1, "Point source b/Position": "0.5, 0.5",
            "Point source b/Rate": -1, "Output/Probe points": "0.1, 0.13; 0.9, 0.87"})
        self.assert_close(*cycle["probes"], 1e-4)
