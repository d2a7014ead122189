"""The guaranteed bound, the two-sided bounds and the continuous solution."""

import csv
import itertools
import math
import os
import random

from program import CELLS, EXAMPLES, ProgramTest, element, sine

BOUND = {"Output/Error bound": "true"}
GUARANTEED = {"Refinement/Estimator": "guaranteed", "Output directory": "output"}
ACROSS = {"Boundary left/Value": 1, "Boundary right/Value": 0}
SIDES = {2: ("left right", "bottom top"), 3: ("left right", "front back", "bottom top")}


def ratios(cycles):
    return [cycle["error_bound"] / cycle["errors"]["energy"] for cycle in cycles]


def random_problem(generator):
    """A plane wave under a tensor that varies, with any element, conditions and tolerance."""
    pick, between = generator.choice, generator.uniform
    dim = pick((2, 2, 3))
    axes = range(dim)
    root = [[between(-1, 1) * pick((1, 1, 10)) for _ in axes] for _ in axes]
    tensor = [[sum(a * b for a, b in zip(root[i], root[j])) + 0.1 * (i == j) for j in axes]
              for i in axes]
    k = [between(-4, 4) for _ in axes]
    growth = [between(-2, 2) * pick((0, 1)) for _ in axes]
    flow = [sum(a * b for a, b in zip(row, k)) for row in tensor]

    def linear(factors):
        return "+".join(f"({factor})*{name}" for factor, name in zip(factors, "xyz"))

    def along(vector):
        return sum(a * b for a, b in zip(vector, flow))

    a, phase = f"exp({linear(growth)})", f"({linear(k)}+{between(0, 3)})"
    cells, space = pick((("simplices", "RT"), ("simplices", "BDM"), ("hypercubes", "RT")))
    entries = {
        **element(cells, generator.randrange(6 - dim), space),
        "Dimension": dim,
        "Mesh/Subdivisions": ", ".join(str(generator.randint(1, 8 - 2 * dim)) for _ in axes),
        "Mesh/Upper corner": ", ".join(str(pick((0.1, 1, 1, 2))) for _ in axes),
        "Material/Coefficient": "; ".join(f"({t})*{a}" for t in itertools.chain(*tensor)),
        "Material/Source": f"{a}*(({along(k)})*sin{phase}-({along(growth)})*cos{phase})",
        "Exact solution/Value": f"sin{phase}",
        "Exact solution/Gradient": "; ".join(f"({factor})*cos{phase}" for factor in k),
        "Solver/Tolerance": pick((1e-1, 1e-2, 1e-4, 1e-8, 1e-12)),
        "Solver/System": pick(("reduced", "reduced", "full")),
        "Refinement/Strategy": "adaptive",
        "Refinement/Cycles": 6 - dim,
    }
    fixed = pick(" ".join(SIDES[dim]).split())
    for axis, pair in enumerate(SIDES[dim]):
        for sign, side in zip((-1, 1), pair.split()):
            kind = pick(("Dirichlet", "Robin") + (() if side == fixed else ("Neumann",)))
            value = f"({sign * flow[axis]})*{a}*cos{phase}"
            if kind == "Robin":
                alpha = f"{10 ** between(-2, 3)}*(1+x*y)"
                entries[f"Boundary {side}/Robin coefficient"] = alpha
                value += f"+{alpha}*sin{phase}"
            entries[f"Boundary {side}/Type"] = kind
            entries[f"Boundary {side}/Value"] = f"sin{phase}" if kind == "Dirichlet" else value
    return entries


class Bound(ProgramTest):
    def test_never_below_the_error(self):
        for seed in range(int(os.environ.get("WGMG_SEEDS", 40))):
            with self.subTest(seed=seed):
                cycles = self.cycles(random_problem(random.Random(seed)), GUARANTEED,
                                     ranks=3 if seed % 8 == 0 else 1)
                self.assertGreaterEqual(min(ratios(cycles)), 1)

    def test_sharp_on_smooth_solutions(self):
        for dim, cells, degree in itertools.product((2, 3), CELLS, range(3)):
            with self.subTest(dim=dim, cells=cells, degree=degree):
                (ratio,) = ratios(self.cycles(sine(dim), element(cells, degree), BOUND, {
                    "Mesh/Subdivisions": 16 if dim == 2 else 10, "Solver/Tolerance": 1e-10}))
                self.assertTrue(1 <= ratio <= 1.25, ratio)

    def test_sharp_at_corners_and_at_the_best_rate(self):
        for (name, rate), cells in itertools.product((("l_shape", 1 / 2), ("fichera", 1 / 3)),
                                                     CELLS):
            with self.subTest(name=name, cells=cells):
                cycles = self.cycles(EXAMPLES / f"{name}.prm", GUARANTEED, {
                    "Mesh/Cells": cells, "Refinement/Maximum unknowns": 30000})
                self.assertGreaterEqual(min(ratios(cycles)), 1)
                last = cycles[-1]
                cycles = [c for c in cycles if 10 * c["unknowns"] >= last["unknowns"]]
                self.assertLessEqual(max(ratios(cycles)), 1.5)
                gain = cycles[0]["errors"]["energy"] / last["errors"]["energy"]
                growth = last["unknowns"] / cycles[0]["unknowns"]
                self.assertGreater(math.log(gain, growth), 0.85 * rate)

    def test_on_curved_cells(self):
        for degree, ranks in (0, 1), (1, 2), (3, 1):
            cycles = self.cycles(EXAMPLES / "annulus.prm", GUARANTEED,
                                 {"Discretization/Degree": degree}, ranks=ranks)
            self.assertTrue(all(1 <= ratio <= 1.5 for ratio in ratios(cycles)), ratios(cycles))

    def test_same_on_several_ranks(self):
        for cells in CELLS:
            one, three = (self.solve(sine(3), element(cells, 1), BOUND, {"Mesh/Subdivisions": 4},
                                     ranks=ranks)["error_bound"] for ranks in (1, 3))
            self.assert_close(three, one, 0.01)

    def test_target_error_stops_at_the_first_mesh_that_meets_it(self):
        cycles = self.cycles(sine(2), GUARANTEED, {"Refinement/Target error": 0.02})
        energy = math.pi / math.sqrt(2)
        self.assertLess(cycles[-1]["error_bound"], 0.02 * energy)
        self.assertGreater(cycles[-2]["error_bound"], 0.02 * energy)

    def test_null_with_a_reason_where_none_holds(self):
        for reason, entries in (
            ("point source", {"Boundary/Value": 0, "Point source a/Position": "0.3, 0.4",
                              "Point source a/Rate": 1}),
            ("jump", {"Boundary/Value": 0, "Boundary top/Value": 1}),
        ):
            self.assertIsNone(self.solve(entries, BOUND)["error_bound"])
            self.assertIn(reason, self.last.stdout + self.last.stderr)
        self.assertIsNone(self.solve(sine(2))["error_bound"])


class TwoSided(ProgramTest):
    def test_checkerboard_lies_between_on_every_mesh(self):
        board = {"Material/Coefficient": "(x-0.5)*(y-0.5) > 0 ? 100 : 1", "Mesh/Subdivisions": 4,
                 "Refinement/Strategy": "adaptive", "Refinement/Cycles": 200,
                 "Refinement/Maximum unknowns": 15000}
        for cells in CELLS:
            for cycle in self.cycles(board, ACROSS, GUARANTEED, element(cells, 0)):
                lower, upper = cycle["outflow_bounds"]
                self.assertTrue(lower <= 10 <= upper, (lower, upper))
                if cycle["cells"] > 5000:  # the squared error is what the outflow lacks
                    error = math.sqrt(10 - cycle["outflow"]["right"])
                    self.assertTrue(error <= cycle["error_bound"] <= 1.5 * error, cycle)

    def test_effective_bounds_narrow_to_the_target(self):
        board = {"Material/Coefficient": "(x-0.5)*(y-0.5) > 0 ? 4 : 1", "Mesh/Subdivisions": 4,
                 "Refinement/Strategy": "adaptive", "Refinement/Target error": 0.002}
        for cells, conditions in itertools.product(CELLS, ("fixed", "periodic")):
            cycles = self.cycles(board, GUARANTEED, element(cells, 0),
                                 {"Effective coefficient/Conditions": conditions},
                                 ranks=2 if conditions == "periodic" else 1)
            for lower, upper in itertools.chain(*(c["effective_bounds"] for c in cycles)):
                self.assertTrue(lower <= 2 <= upper, (lower, upper))
            for lower, upper in cycles[-1]["effective_bounds"]:
                self.assertLess(upper - lower, 0.002 * lower)


class Continuous(ProgramTest):
    def test_nafems_t4(self):
        for cells in CELLS:
            cycle = self.solve(element(cells, 0), {
                "Mesh/Upper corner": "0.6, 1", "Mesh/Subdivisions": "24, 40",
                "Material/Coefficient": 52, "Boundary bottom/Value": 100,
                "Boundary right, top/Type": "Robin", "Boundary right, top/Robin coefficient": 750,
                "Boundary right, top/Ambient value": 0, "Output/Probe points": "0.6, 0.2"})
            self.assertAlmostEqual(cycle["point_values"][0], 18.25, delta=0.2)
            self.assertAlmostEqual(cycle["maximum"], 100, delta=1e-6)

    def test_probe_lines(self):
        self.solve(sine(2), {"Mesh/Subdivisions": 32, "Output/Probe lines": "0, 0.5; 1, 0.5"},
                   ranks=2)
        with open(self.output / "lines.csv") as file:
            rows = list(csv.DictReader(file))
        self.assertEqual(len(rows), 201)
        for row in rows:
            self.assertAlmostEqual(float(row["solution"]), math.sin(math.pi * float(row["x"])),
                                   delta=2e-3)
