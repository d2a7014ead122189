"""No ordinary problem defeats the default solver."""

import math
import random

from program import CELLS, DATA, ProgramTest, needs_data, sine

DROP = {"Boundary left/Value": 1, "Boundary right/Value": 0}
AQUIFER = {**DROP, "Dimension": 3, "Mesh/Subdivisions": 10, "Mesh/Upper corner": "5000, 5000, 10",
           "Point source w/Position": "2150, 2600, 0; 2150, 2600, 5", "Point source w/Rate": -1,
           "Point source w/Radius": 1, "Refinement/Strategy": "adaptive"}


def turned(ratio, angle):
    c, s = math.cos(angle), math.sin(angle)
    across = (ratio - 1) * c * s
    return ratio * c * c + s * s, across, across, ratio * s * s + c * c


ACROSS = {**DROP, "Mesh/Subdivisions": 64, "Mesh/Cells": "hypercubes", "Material/Source": 1,
          "Material/Coefficient": "; ".join(map(str, turned(1e6, math.pi / 6)))}


class Hard(ProgramTest):
    def test_random_problems_converge(self):
        draw, beyond_precision = random.Random(28), 0
        for i in range(24):
            dim = 3 if i % 4 == 3 else 2
            size = draw.choice((
                "1", f"10^({draw.uniform(2, 6)} * x*y)",
                f"sin({draw.uniform(9, 50)}*x) * sin({draw.uniform(9, 50)}*y + z) > 0 ? 1e5 : 1"))
            a, b, _, d = turned(10 ** draw.uniform(0, 5), draw.uniform(0, math.pi))
            tensor = (a, b, b, d) if dim == 2 else (a, b, 0, b, d, 0, 0, 0, 1)
            with self.subTest(i=i):
                cycles = self.cycles(DROP, {
                    "Dimension": dim, "Mesh/Cells": (*CELLS, "polytopes")[i % 3],
                    "Mesh/Subdivisions": 16 if dim == 2 else 4,
                    "Mesh/Upper corner": ", ".join(
                        ["1"] + [str(10 ** draw.uniform(-3, 0)) for _ in range(dim - 1)]),
                    "Material/Coefficient": "; ".join(f"({size}) * ({t})" for t in tensor),
                    "Point source w/Position": ", ".join(["0.3"] + ["0"] * (dim - 1)),
                    "Point source w/Rate": 1, "Discretization/Degree": draw.randrange(4 - dim + 1),
                    "Refinement/Strategy": "adaptive", "Refinement/Cycles": 4,
                    "Refinement/Maximum unknowns": 8000}, ranks=2 if i % 5 == 0 else 1)
                if max(cycle["imbalance"] for cycle in cycles) > 1e-4:
                    self.assertIn("Double precision", self.last.stderr)
                    beyond_precision += 1
        self.assertLessEqual(beyond_precision, 1)

    def test_a_factorization_takes_over_and_stays(self):
        for ranks in 1, 2:
            cycles = self.cycles(ACROSS, {"Refinement/Cycles": 2}, ranks=ranks)
            self.assertTrue(all(cycle["solver"]["fallback"] for cycle in cycles))
            self.assertLess(cycles[0]["steps"], 60)
            self.assertLess(cycles[1]["steps"], 6)
            self.assertIn("factorization", self.last.stdout + self.last.stderr)

    def test_a_named_solver_is_never_replaced(self):
        result = self.launch(ACROSS, {"Solver/Auxiliary solver": "ML", "Solver/Maximum steps": 60})
        self.assertEqual(result.returncode, 3)

    def test_easy_problems_keep_their_method(self):
        for dim, n in (2, 128), (3, 16):
            self.assertFalse(self.solve(sine(dim), {"Mesh/Subdivisions": n})["solver"]["fallback"])

    def test_a_flat_aquifer_needs_no_factorization(self):
        for cycle in self.cycles(AQUIFER, {"Mesh/Cells": "hypercubes", "Refinement/Cycles": 20,
                                           "Refinement/Maximum unknowns": 60000}):
            self.assertLessEqual(cycle["steps"], 40)
            self.assertFalse(cycle["solver"]["fallback"])

    def test_a_sheet(self):
        cycle = self.solve(DROP, {"Mesh/Cells": "hypercubes", "Mesh/Subdivisions": 4,
                                  "Mesh/Upper corner": "1, 1e-6"})
        self.assert_close(cycle["outflow"]["right"], 1e-6, 1e-5)

    @needs_data
    def test_kershaw(self):
        steps = self.steps(sine(2), {"Mesh/File": f"{DATA}/polytopes/mesh4_1_1.typ2",
                                     "Discretization/Degree": 2, "Refinement/Cycles": 4})
        self.assertLessEqual(max(steps), 45)
