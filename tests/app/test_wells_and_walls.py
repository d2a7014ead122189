"""Point and line sources, conditions on inner faces, and ambient values."""

import itertools
import math

from program import CELLS, ProgramTest, element

# A layer of depth 1 with a wall down to half of it. The well has a physical point.
SHEET_PILE = """
Point(1) = {-6, 0, 0}; Point(2) = {6, 0, 0}; Point(3) = {6, 1, 0}; Point(4) = {0, 1, 0};
Point(5) = {-6, 1, 0}; Point(6) = {0, 0.5, 0}; Point(7) = {3, 0.5, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 1};
Line(6) = {4, 6}; Curve Loop(1) = {1:5}; Plane Surface(1) = {1}; Curve{6} In Surface{1};
Point{7} In Surface{1}; Mesh.MeshSizeMax = 0.25;
Physical Surface("soil") = {1}; Physical Curve("up") = {4}; Physical Curve("down") = {3};
Physical Curve("pile") = {6}; Physical Point("well") = {7};
"""
PILE = {"Mesh/File": "pile.geo", "Boundary up/Value": 1, "Boundary down/Value": 0,
        "Material/Coefficient": 3}


def adaptive(cycles):
    return {"Refinement/Strategy": "adaptive", "Refinement/Cycles": cycles}


class Wells(ProgramTest):
    def test_the_rate_enters_whole(self):
        places = ((2, "0.5, 0.5"), (2, "0.5, 0.3"), (2, "0, 0.3"), (3, "0.5, 0.5, 0.5"),
                  (3, "0.5, 0.5, 0; 0.5, 0.5, 1"), (3, "0.1, 0.2, 0.3; 0.9, 0.6, 0.7"))
        for i, ((dim, place), cells) in enumerate(itertools.product(places, CELLS)):
            cycle = self.solve(element(cells, i % 3), {
                "Dimension": dim, "Mesh/Subdivisions": 4, "Boundary right/Value": 0,
                "Point source w/Position": place, "Point source w/Rate": -7}, ranks=1 + i // 2 % 3)
            self.assert_close(cycle["outflow"]["right"], -7, 1e-6)
            self.assertEqual(self.summary()["warnings"], [])

    def test_thiem(self):
        for cells, ranks in zip(CELLS, (2, 1)):
            cycle = self.solve(element(cells, 1), adaptive(14), {
                "Mesh/Shape": "disk", "Mesh/Subdivisions": 16, "Boundary/Value": 0,
                "Material/Coefficient": 2, "Point source w/Position": "0, 0",
                "Point source w/Rate": 5, "Point source w/Radius": 1e-3,
                "Output/Probe points": "0.1, 0.03; -0.2, 0.3"}, ranks=ranks)
            for found, r in zip(cycle["probes"], (math.hypot(0.1, 0.03), math.hypot(0.2, 0.3))):
                self.assert_close(found, 5 * math.log(1 / r) / (4 * math.pi), 0.005)

    def test_bad_sources(self):
        for entries, cause in (({"Position": "2, 2", "Rate": 1}, "outside"),
                               ({"Position": "0.5, 0.5"}, "needs it"), ({"Rate": 1}, "missing")):
            result = self.launch({f"Point source w/{k}": v for k, v in entries.items()},
                                 {"Boundary/Value": 0})
            self.assertEqual(result.returncode, 2)
            self.assertIn(cause, result.stderr)


class Walls(ProgramTest):
    def setUp(self):
        super().setUp()
        (self.folder / "pile.geo").write_text(SHEET_PILE)

    def test_sheet_pile(self):
        for more, ranks in (("", 1), ("", 2), ("Mesh.SubdivisionAlgorithm = 1;\n", 2)):
            (self.folder / "pile.geo").write_text(SHEET_PILE + more)
            cycles = self.cycles(PILE, adaptive(18), {"Boundary pile/Type": "Neumann"}, ranks=ranks)
            self.assert_close(cycles[-1]["outflow"]["down"], 1.5, 0.005)
            self.assertAlmostEqual(cycles[-1]["outflow"]["pile"], 0, 6)
            self.assertLessEqual(max(cycle["steps"] for cycle in cycles), 15)

    def test_other_conditions_hold_on_both_sides(self):
        outflow = self.solve(PILE, {"Boundary pile/Type": "Neumann", "Boundary pile/Value": 2})
        self.assert_close(outflow["outflow"]["pile"], -2 * 2 * 0.5, 1e-6)
        given = self.solve(PILE, {"Boundary pile/Value": 5})["outflow"]["pile"]
        robin = self.solve(PILE, {"Boundary pile/Type": "Robin", "Boundary pile/Ambient value": 5,
                                  "Boundary pile/Robin coefficient": 1e6,
                                  "Solver/Method": "direct"})
        self.assertLess(given, -1)
        self.assert_close(robin["outflow"]["pile"], given, 1e-3)

    def test_physical_point_and_a_group_without_condition(self):
        outflow = self.solve(PILE, {"Point source well/Rate": 4})["outflow"]
        self.assert_close(outflow["up"] + outflow["down"], 4, 1e-6)
        self.assertRegex(self.last.stdout, "note: the faces of pile.* lie inside the mesh")


class Ambient(ProgramTest):
    def test_wall_of_a_house(self):
        cycle = self.solve({"Mesh/Subdivisions": 3, "Boundary left/Value": 30,
                            "Boundary right/Type": "Robin", "Boundary right/Ambient value": 20,
                            "Boundary right/Robin coefficient": 4})
        self.assert_close(cycle["outflow"]["right"], 10 / (1 + 1 / 4), 1e-7)
