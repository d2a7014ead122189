"""Rates of convergence on singular problems."""

import math

from program import CELLS, EXAMPLES, ProgramTest


class Adaptive(ProgramTest):
    def last_decade(self, name, *entries):
        """The cycles of a run from a tenth of its last unknowns on."""
        cycles = self.cycles(EXAMPLES / f"{name}.prm", {"Output directory": "output"}, *entries)
        cycles = [c for c in cycles if 10 * c["unknowns"] >= cycles[-1]["unknowns"]]
        ratios = [c["estimate"] / c["errors"]["energy"] for c in cycles]
        self.assertLess(max(ratios), 1.3 * min(ratios))
        return cycles

    def assert_rate(self, cycles, rate):
        first, last = cycles[0], cycles[-1]
        found = math.log(
            first["errors"]["energy"] / last["errors"]["energy"],
            last["unknowns"] / first["unknowns"],
        )
        self.assert_close(found, rate, 0.15)

    def test_triangles_reach_the_known_errors(self):
        # The constants are those of an independent computation: error = constant * N^-rate.
        for name, degree, constant in (
            ("l_shape", 0, 1.45),
            ("l_shape", 1, 6.2),
            ("l_shape", 2, 45),
            ("kellogg", 0, 2.7),
        ):
            with self.subTest(name=name, degree=degree):
                cycles = self.last_decade(
                    name, {"Discretization/Degree": degree, "Refinement/Maximum unknowns": 35000}
                )
                self.assert_rate(cycles, (degree + 1) / 2)
                for cycle in cycles:
                    known = constant * cycle["unknowns"] ** (-(degree + 1) / 2)
                    self.assertLessEqual(cycle["errors"]["energy"], 1.25 * known)

    def test_hanging_faces_keep_the_rate_and_the_balance(self):
        for degree in 0, 1:
            cycles = self.last_decade(
                "l_shape",
                {
                    "Mesh/Cells": "hypercubes",
                    "Discretization/Degree": degree,
                    "Solver/Tolerance": 1e-12,
                },
            )
            self.assert_rate(cycles, (degree + 1) / 2)
            self.assertLess(cycles[-1]["imbalance"], 1e-8)

    def test_fichera(self):
        for cells in CELLS:
            with self.subTest(cells=cells):
                self.assert_rate(self.last_decade("fichera", {"Mesh/Cells": cells}), 1 / 3)

    def test_steps_of_example_3(self):
        for solver, limit in ("geometric", 11), ("ML", 14):
            steps = self.steps(
                EXAMPLES / "l_shape.prm",
                {"Solver/Auxiliary solver": solver, "Output directory": "output"},
            )
            self.assertLessEqual(max(steps), limit)

    def test_a_hundred_cycles_at_one_point(self):
        cycles = self.cycles(
            EXAMPLES / "kellogg.prm",
            {
                "Constants": "gamma=0.1, a=-sin(pi*gamma/4), b=cos(pi*gamma/4), R=(b/a)^2",
                "Refinement/Cycles": 100,
                "Refinement/Bulk fraction": 0.15,
                "Refinement/Maximum unknowns": 0,
                "Solver/Auxiliary solver": "geometric",
                "Solver/Auxiliary space": "conforming",
                "Output directory": "output",
            },
        )
        self.assertEqual(len(cycles), 100)
        self.assertLess(cycles[-1]["errors"]["energy"], cycles[0]["errors"]["energy"] / 5)
        self.assertAlmostEqual(cycles[-1]["measure"], 4, places=12)
