"""The term c u."""

import itertools
import math

from program import CELLS, ProgramTest, element

SINE = {"Exact solution/Value": "sin(pi*x)*sin(pi*y)", "Exact solution/Manufactured": "true"}
FAMILIES = ({"Mesh/Cells": "simplices"}, {"Mesh/Cells": "hypercubes"}, {"Mesh/Shape": "Voronoi"})


def bessel_k0(x):
    return sum(math.exp(-x * math.cosh((k + 0.5) / 100)) for k in range(1200)) / 100


class Reaction(ProgramTest):
    def test_against_an_independent_computation(self):
        for cells, degree, c, l2, energy, integral in (
            ("simplices", 0, 100, 6.513780e-02, 6.982036e-01, 4.049894e-01),
            ("simplices", 1, 100, 4.951454e-03, 5.143555e-02, 4.052911e-01),
            ("simplices", 1, 1e6, 4.950471e-03, 4.950488e+00, 4.052848e-01),
            ("hypercubes", 0, 100, 7.970458e-02, 8.358009e-01, 4.044236e-01),
            ("hypercubes", 1, 100, 4.054883e-03, 4.250972e-02, 4.052822e-01),
        ):
            cycle = self.solve(SINE, element(cells, degree), {
                "Mesh/Subdivisions": 8, "Material/Reaction": c, "Solver/Tolerance": 1e-12,
                "Discretization/Quadrature degree": 12})
            self.assert_close(cycle["errors"]["l2"], l2, 1e-5)
            self.assert_close(cycle["errors"]["energy"], energy, 1e-5)
            self.assert_close(cycle["integral"], integral, 1e-5)
            self.assertEqual(self.summary()["warnings"], [])

    def test_steps_and_bound_at_any_size(self):
        for family, degree in itertools.product(FAMILIES, (0, 1)):
            problem = {**SINE, **family, "Mesh/Subdivisions": 32, "Discretization/Degree": degree,
                       "Solver/Tolerance": 1e-8, "Output/Error bound": "true"}
            plain = self.solve(problem)["steps"]
            for c in 1e-6, 1e3, 1e9, "x < 0.37 ? 1e6 : 0":
                with self.subTest(family=family, degree=degree, c=c):
                    cycle = self.solve(problem, {"Material/Reaction": c})
                    self.assertLessEqual(cycle["steps"], plain + 2)
                    self.assertGreaterEqual(cycle["error_bound"], cycle["errors"]["energy"])

    def test_de_glee(self):
        for cells, ranks in zip(CELLS, (1, 2)):
            cycle = self.solve(element(cells, 1), {
                "Mesh/Lower corner": -10, "Mesh/Upper corner": 10, "Mesh/Subdivisions": 10,
                "Material/Coefficient": 2, "Material/Reaction": 2, "Point source w/Rate": 5,
                "Point source w/Position": "0, 0", "Point source w/Radius": 1e-3,
                "Refinement/Strategy": "adaptive", "Refinement/Cycles": 16,
                "Output/Probe points": "0.3, 0.4; -1.2, 0.5"}, ranks=ranks)
            for found, r in zip(cycle["point_values"], (0.5, 1.3)):
                self.assert_close(found, 5 * bessel_k0(r) / (4 * math.pi), 0.005)
            self.assert_close(cycle["integral"], 5 / 2, 1e-6)

    def test_a_negative_one_is_refused(self):
        result = self.launch({"Material/Reaction": "x - 0.5", "Boundary/Value": 0})
        self.assertEqual(result.returncode, 2)
        self.assertIn("negative", result.stderr)
