"""The effective coefficient, periodic boundaries, inactive cells and Eclipse decks."""

import csv
import itertools
import random

from program import CELLS, DATA, ProgramTest, element, needs_data

CONDITIONS = ("fixed", "linear", "periodic")
ACROSS = {"Boundary left/Value": 1, "Boundary right/Value": 0}
PERIODIC_SQUARE = """
Point(1) = {0, 0, 0, 0.1}; Point(2) = {1, 0, 0, 0.2}; Point(3) = {1, 1, 0, 0.3};
Point(4) = {0, 1, 0, 0.2};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 3}; Line(4) = {1, 4};
Curve Loop(1) = {1, 2, -3, -4}; Plane Surface(1) = {1}; Physical Surface("all") = {1};
Physical Curve("west") = {4}; Physical Curve("east") = {2}; Physical Curve("rest") = {1, 3};
"""


def effective(conditions):
    return {"Effective coefficient/Conditions": conditions}


class Samples(ProgramTest):
    def table(self, values, size):
        (self.folder / "k.txt").write_text(" ".join(map(str, values)))
        return {"Coefficient table/Files": "k.txt", "Coefficient table/Grid size": size,
                "Mesh/Subdivisions": size, "Dimension": size.count(",") + 1}

    def tensor(self, *parts, ranks=1):
        rows = self.solve(*parts, ranks=ranks)["effective_coefficient"]
        self.assertEqual(self.summary()["warnings"], [])
        return rows

    def assert_tensor(self, found, wanted, tolerance):
        size = max(map(max, wanted))
        for a, b in zip(itertools.chain(*found), itertools.chain(*wanted), strict=True):
            self.assertAlmostEqual(a, b, delta=tolerance * max(abs(b), 0.1 * size), msg=found)


class Effective(Samples):
    def test_a_uniform_medium_is_its_own(self):
        full = [[3, 1, 0.5], [1, 2, 0], [0.5, 0, 4]]
        for cells, degree, conditions in itertools.product(CELLS, (0, 1), CONDITIONS[1:]):
            found = self.tensor(element(cells, degree), effective(conditions), {
                "Dimension": 3, "Mesh/Subdivisions": "3, 2, 1", "Mesh/Upper corner": "2, 3, 0.5",
                "Material/Coefficient": "; ".join(map(str, itertools.chain(*full)))})
            self.assert_tensor(found, full, 1e-5)
        self.assertIn("The effective coefficient:", self.last.stdout)
        with open(self.output / "convergence.csv") as file:
            self.assertEqual(float(next(csv.DictReader(file))["effective_xz"]), found[0][2])

    def test_layers_give_the_two_means(self):
        layers = self.table([1] * 4 + [100] * 4, "4, 2")
        for cells, conditions, ranks in itertools.product(CELLS, ("fixed", "periodic"), (1, 2)):
            found = self.tensor(layers, element(cells, 0), effective(conditions), ranks=ranks)
            self.assert_tensor(found, [[50.5, 0], [0, 200 / 101]], 1e-5)

    def test_checkerboard_by_adaptive_refinement(self):
        for cells, ranks in itertools.product(CELLS, (1, 3)):
            found = self.tensor(self.table([1, 4, 4, 1], "2, 2"), element(cells, 1),
                                effective("periodic"), {"Refinement/Strategy": "adaptive",
                                                        "Refinement/Cycles": 12}, ranks=ranks)
            self.assert_close(found[0][0], 2, 2e-3)
            self.assert_close(found[1][1], 2, 2e-3)

    @needs_data
    def test_spe10_layer(self):
        with open(f"{DATA}/spe10/model2_layers84_85_permx.txt") as file:
            layer = self.table(file.read().split()[:13200], "60, 220")
        for conditions, xx, yy, xy in (("fixed", 84.76690, 102.0901, 0),
                                       ("linear", 96.94381, 111.8473, -9.556023),
                                       ("periodic", 49.13254, 91.53471, -0.330568)):
            found = self.tensor(layer, element("hypercubes", 0), effective(conditions),
                                {"Mesh/Upper corner": "365.76, 670.56"})
            self.assert_tensor(found, [[xx, xy], [xy, yy]], 1e-5)


class Periodic(Samples):
    WAVE = {"Material/Source": "5*pi^2*sin(2*pi*x + 1)*sin(pi*y)",
            "Exact solution/Value": "sin(2*pi*x + 1)*sin(pi*y)", "Boundary/Value": 0,
            "Refinement/Cycles": 3}

    def assert_second_order(self, *parts, ranks):
        errors = [c["errors"]["energy"] for c in self.cycles(self.WAVE, *parts, ranks=ranks)]
        self.assert_close(errors[1] / errors[2], 4, 0.1)
        self.assertEqual(self.summary()["warnings"], [])

    def test_box(self):
        for cells, ranks in itertools.product(CELLS, (1, 2)):
            self.assert_second_order(element(cells, 1), {
                "Mesh/Subdivisions": 4, "Boundary left, right/Type": "periodic"}, ranks=ranks)

    def test_gmsh(self):
        problem = {"Mesh/File": "a.geo", "Boundary west, east/Type": "periodic"}
        (self.folder / "a.geo").write_text(PERIODIC_SQUARE)
        self.assertRegex(self.launch(problem).stderr, r"do not pair up: the one at \(")
        (self.folder / "a.geo").write_text(
            PERIODIC_SQUARE + "Periodic Curve{2} = {4} Translate{1, 0, 0};\n")
        self.assert_second_order(problem, {"Discretization/Degree": 1}, ranks=2)


class InactiveCells(Samples):
    def test_channel_and_pocket(self):
        image = self.table([1, 1, 1, 1] + [0] * 4 + [0, 1, 1, 0] + [0] * 4, "4, 4")
        for cells in CELLS:
            cycle = self.solve(image, ACROSS, element(cells, 0))
            self.assert_close(cycle["outflow"]["right"], 0.25, 1e-7)
            self.assert_close(cycle["measure"], 0.25, 1e-12)
            self.assertIn("1 pocket", self.last.stdout)
            for conditions in ("fixed", "periodic"):
                found = self.tensor(image, element(cells, 0), effective(conditions))
                self.assert_tensor(found, [[0.25, 0], [0, 0]], 1e-6)
        for source in ({"Material/Source": 1},
                       {"Point source a/Position": "0.4, 0.6", "Point source a/Rate": 1}):
            self.assertIn("lies in a pocket", self.launch(image, ACROSS, source).stderr)

    def test_a_corner_is_no_path(self):
        for cells in CELLS:
            cycle = self.solve(self.table([1, 0, 0, 1], "2, 2"), ACROSS, element(cells, 1))
            self.assertAlmostEqual(cycle["outflow"]["right"], 0, delta=1e-13)
            self.assertIn("nothing flows", self.last.stdout)
            self.assertEqual(self.summary()["warnings"], [])

    def test_zero_is_the_limit_of_small(self):
        draw = random.Random(1)
        for size, count in (("40, 40", 1600), ("12, 12, 12", 1728)):
            pores = [draw.random() < 0.7 for _ in range(count)]
            for conditions in CONDITIONS:
                rest = element("hypercubes", 0), effective(conditions)
                small = self.table([1 if p else 1e-7 for p in pores], size)
                wanted = self.solve(small, *rest)["effective_coefficient"]
                found = self.tensor(self.table(map(int, pores), size), *rest, ranks=2)
                self.assert_tensor(found, wanted, 2e-3)
                self.assertLessEqual(self.summary()["cycles"][0]["steps"], 16)
                found = self.tensor(self.table(map(int, pores), size), *rest,
                                    {"Solver/Auxiliary space": "two-point"})
                self.assert_tensor(found, wanted, 2e-3)


@needs_data
class Decks(Samples):
    def test_effective_tensors(self):
        for name, conditions, (xx, yy, zz, xy, xz, yz), tolerance in (
                ("EightCells", "fixed", (8.965112, 8.806343, 6.529575, 0, 0, 0), 1e-6),
                ("27cellsIso", "fixed", (10064.23, 12907.64, 203.6732, 0, 0, 0), 1e-5),
                ("27cellsIso", "periodic",
                 (408.8281, 694.2871, 297.7665, 277.8620, 22.91072, 83.30597), 1e-5)):
            deck = {"Mesh/File": f"{DATA}/decks/{name}.grdecl"}
            found = self.solve(deck, effective(conditions))["effective_coefficient"]
            self.assert_tensor(found, [[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]], tolerance)

    def test_whole_decks(self):
        for name in ("SPE10_MODEL1.DATA", "SPE10_MODEL1_CP.DATA"):
            cycle = self.solve({"Mesh/File": f"{DATA}/decks/spe10model1/{name}"}, ACROSS)
            self.assert_close(cycle["outflow"]["right"], 2.469564 * 7.62, 1e-6)


class OwnDeck(Samples):
    def test_keywords(self):
        deck = ("RUNSPEC\nDIMENS\n2 1 2 /\nFIELD\nGRID\nDX\n4*10 /\nDY\n4*10 /\nDZ\n4*5 /\n"
                "TOPS\n2*100 /\nPERMX\n4*8 /\nCOPY\nPERMX PERMY /\nPERMX PERMZ /\n/\n")
        for more, xx, zz in (("", 8, 8), ("NTG\n4*0.5 /\n", 4, 8), ("ACTNUM\n1 1 0 0 /\n", 4, 0),
                             ("MULTIPLY\nPERMZ 0.25 /\n/\n", 8, 2),
                             ("EQUALS\nACTNUM 0 2 2 1 1 1 2 /\n/\n", 0, 4)):
            (self.folder / "a.DATA").write_text(deck + more)
            found = self.tensor({"Mesh/File": "a.DATA"}, effective("fixed"))
            self.assertAlmostEqual(found[0][0], xx, 6, more)
            self.assertAlmostEqual(found[2][2], zz, 6, more)
