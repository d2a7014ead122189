"""Several ranks give the answers of one."""

import xml.etree.ElementTree

from program import EXAMPLES, ProgramTest, element, sine

MIXED = {
    "Boundary left/Type": "Robin",
    "Boundary left/Robin coefficient": 2,
    "Boundary left/Value": "y",
    "Output/Probe points": "0.5, 0.5, 0.25",
}
JUMPS = {
    "Material/Coefficient": "10^(2 * sign(sin(8*pi*x) * sin(6*pi*y)))",
    "Material/Source": 1,
    "Boundary left/Value": 0,
    "Mesh/Subdivisions": 48,
}
CUT_CELLS = {
    "Material/Coefficient": "10^(2 * sign(sin(5*x + 0.3) * sin(4*y + 0.1)))",
    "Material/Source": "1 + sin(3*x + y)",
    "Boundary/Value": "x * y",
    "Mesh/Initial refinements": 1,
}
ADAPTIVE = {"Refinement/Cycles": 12, "Output directory": "output"}

CASES = {
    "tetrahedra": (sine(3), MIXED, {"Mesh/Subdivisions": 12}),
    "hexahedra, MueLu": (
        sine(3),
        MIXED,
        element("hypercubes", 1),
        {"Mesh/Subdivisions": 12, "Solver/Auxiliary solver": "MueLu"},
    ),
    "BDM, full, Chebyshev": (
        sine(2),
        element("simplices", 1, "BDM"),
        {"Mesh/Subdivisions": 40, "Solver/System": "full", "Solver/Smoother": "Chebyshev"},
    ),
    "jumps": (JUMPS,),
    "faces": (JUMPS, {"Material/Coefficient": "1000; 1"}),
    "lines along the borders": (
        JUMPS,
        {"Mesh/Upper corner": "20, 1", "Material/Coefficient": 1, "Solver/Smoother": "lines"},
    ),
    "lines across the borders": (
        JUMPS,
        {"Material/Coefficient": "1000; 1", "Solver/Smoother": "lines"},
    ),
    "lines where three ranks meet": (
        CUT_CELLS,
        element("hypercubes", 1),
        {"Mesh/Subdivisions": 12},
    ),
    "lines that the ranks must agree on": (
        CUT_CELLS,
        element("simplices", 1, "BDM"),
        {"Mesh/Subdivisions": 24, "Solver/Smoother": "lines", "Solver/Auxiliary solver": "direct"},
    ),
    "pure Neumann": ({"Material/Source": "x - y", "Mesh/Subdivisions": 50},),
    "bisection, geometric": (
        EXAMPLES / "l_shape.prm",
        ADAPTIVE,
        {"Mesh/Subdivisions": 16, "Solver/Auxiliary solver": "geometric"},
    ),
    "hanging faces, geometric": (
        EXAMPLES / "fichera.prm",
        ADAPTIVE,
        {"Mesh/Cells": "hypercubes", "Solver/Auxiliary solver": "geometric"},
    ),
    "fewer cells than ranks": (sine(2), element("hypercubes", 1), {"Refinement/Cycles": 3}),
    "direct": (sine(3), {"Mesh/Subdivisions": 8, "Solver/Method": "direct"}),
}


def results(cycle):
    return {
        "integral": cycle["integral"],
        "estimate": cycle["estimate"],
        **cycle["outflow"],
        **{key: value for key, value in cycle.get("errors", {}).items() if value is not None},
        **dict(enumerate(cycle["probes"])),
    }


class Ranks(ProgramTest):
    def test_the_same_answers_in_at_most_two_steps_more(self):
        for name, case in CASES.items():
            alone = self.cycles(*case)
            for ranks in 2, 3, 4:
                with self.subTest(name=name, ranks=ranks):
                    together = self.cycles(*case, ranks=ranks)
                    self.assertEqual(self.summary()["ranks"], ranks)
                    self.assertEqual(
                        [c["unknowns"] for c in together], [c["unknowns"] for c in alone]
                    )
                    self.assert_at_most(
                        [c["steps"] for c in together], [c["steps"] + 2 for c in alone]
                    )
                    wanted = results(alone[-1])
                    scale = max(abs(value) for value in wanted.values())
                    for key, value in results(together[-1]).items():
                        self.assertAlmostEqual(value, wanted[key], delta=1e-6 * scale, msg=key)

    def test_one_log_and_a_piece_of_the_fields_for_each_rank(self):
        cycle = self.solve(sine(2), {"Mesh/Subdivisions": 6, "Output/Fields": "true"}, ranks=3)
        self.assertEqual(self.last.stdout.count("On the last mesh"), 1)
        (index,) = self.output.glob("*.pvtu")
        pieces = [
            xml.etree.ElementTree.parse(self.output / piece.get("Source")).find(".//Piece")
            for piece in xml.etree.ElementTree.parse(index).iter("Piece")
        ]
        self.assertEqual(
            [int(piece.get("NumberOfCells")) for piece in pieces], [cycle["cells"] / 3] * 3
        )
