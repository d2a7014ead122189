"""Eclipse decks: what their keywords mean, grids of any shape, and faults."""

import itertools
import math
import pathlib
import struct

from program import DATA, EXAMPLES, ProgramTest, needs_data

ACROSS = {"Boundary left/Value": 1, "Boundary right/Value": 0}
NO_BOUND = {"Output/Error bound": "false"}
IGNORE = "Coefficient table/Ignore"

# Three layers of 2 x 2 cells, each 10 x 10 x 1.
SIZE = "RUNSPEC\nDIMENS\n2 2 3 /\nGRID\n"
BLOCKS = SIZE + "DX\n12*10 /\nDY\n12*10 /\nDZ\n12*1 /\nTOPS\n4*1000 /\n"
ROCK = BLOCKS + "PERMX\n12*100 /\nPERMY\n12*100 /\nPERMZ\n12*100 /\nPORO\n12*0.2 /\n"


def effective(conditions="fixed"):
    return {"Effective coefficient/Conditions": conditions}


def coord_and_zcorn(size, place, depth):
    """place(i, j, depth) is on a pillar; depth(i, j, k, a, b) is corner (a, b) of a cell's top."""
    nx, ny, nz = size
    coord = [x for j in range(ny + 1) for i in range(nx + 1) for z in (0, 100)
             for x in (*place(i, j, z), z)]
    zcorn = [depth(i, j, k + c, a, b) for k in range(nz) for c in (0, 1) for j in range(ny)
             for b in (0, 1) for i in range(nx) for a in (0, 1)]
    return coord, zcorn


def corner_points(size, place, depth, diagonal=(100, 100, 100)):
    coord, zcorn = coord_and_zcorn(size, place, depth)
    arrays = {"SPECGRID": [*size, 1, "F"], "COORD": coord, "ZCORN": zcorn}
    arrays.update({f"PERM{a}": [f"{math.prod(size)}*{k}"] for a, k in zip("XYZ", diagonal)})
    return "".join(f"{name}\n{' '.join(map(str, values))} /\n" for name, values in arrays.items())


def upright(i, j, _):
    return 10 * i, 10 * j


def turned(degrees):
    c, s = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return lambda i, j, _: (450000 + 10 * (c * i - s * j), 6700000 + 10 * (s * i + c * j))


def dipping(slope):
    return lambda i, j, k, a, b: 2 * k + 10 * slope * (i + a)


def scissors(i, j, k, a, b):
    return 2 * k + math.sin(i + a) * math.cos(j + b) + (1.3 * (j + b) - 2 if i > 1 else 0)


def slanted(i, j, z):
    return 10 * i + 0.3 * z, 10 * j + 0.05 * i * z


class DeckTest(ProgramTest):
    def deck(self, text, name="a.DATA"):
        (self.folder / name).parent.mkdir(exist_ok=True)
        (self.folder / name).write_text(text)
        return {"Mesh/File": name}

    def assert_diagonal(self, wanted, *parts, tolerance=1e-5, warning=None, ranks=1):
        cycle = self.solve(effective(), *parts, ranks=ranks)
        found = [row[i] for i, row in enumerate(cycle["effective_coefficient"])]
        for a, b in zip(found, wanted):
            self.assertAlmostEqual(a, b, delta=tolerance * b + 1e-9, msg=found)
        warnings = " ".join(self.summary()["warnings"])
        if warning:
            self.assertIn(warning, warnings)
        else:
            self.assertEqual(warnings, "")
        return cycle

    def assert_each(self, cases, *parts):
        for text, wanted in cases:
            with self.subTest(text=text.replace(ROCK, "")):
                self.assert_diagonal(wanted, self.deck(text), NO_BOUND, *parts)

    def assert_refused(self, message, *parts):
        result = self.launch(*parts)
        self.assertEqual(result.returncode, 2, result.stderr)
        self.assertIn(message, " ".join(result.stderr.split()))


class Keywords(DeckTest):
    def test_edits_are_in_the_units_of_the_deck(self):
        self.assert_each([
            (ROCK + "OPERATE\nPERMX 6* SLOG PORO 0 5 /\n/\n", (10, 100, 100)),
            (ROCK + "OPERATE\nPERMZ 6* MULTP PERMX 1 0.5 /\n/\n", (100, 100, 10)),
            (ROCK + "COPY\nPORO PERMY /\n/\nMULTIPLY\nPERMY 10 /\n/\nADD\nPERMY 1 /\n/\n",
             (100, 3, 100)),
            (ROCK + "MULTNUM\n4*1 8*2 /\nEQUALREG\nPERMX 1 2 M /\n/\nMAXVALUE\nPERMY 7 /\n/\n",
             (34, 7, 100)),
            (ROCK + "PERMX\n4*100 8*1 /\nCOPYBOX\nPERMX 1 2 1 2 1 1 1 2 1 2 3 3 /\n/\n",
             (67, 100, 100)),
            (ROCK + "DZNET\n12*0.5 /\n", (50, 50, 100)),
            (BLOCKS + "BOX\n1 2 1 2 1 1 /\nPERMX\n4*5 /\nENDBOX\n", (5, 5, 5))])

    def test_edits_of_the_sizes(self):
        for text, volume in (
                (ROCK + "BOX\n1 2 1 2 2 2 /\nDZ\n4*5 /\nENDBOX\n", 2800),
                (SIZE + "EQUALS\nDX 10 /\nDY 10 /\nDZ 2 /\nTOPS 9 1 2 1 2 1 1 /\n/\n", 2400),
                (ROCK.replace("GRID", "FIELD\nGRID"), 1200 * 0.3048**3),
                (ROCK + "GRIDUNIT\nCM /\n", 1200e-6)):
            self.assert_close(self.solve(self.deck(text), ACROSS)["measure"], volume, 1e-9)

    def test_text_that_is_no_data(self):
        self.deck("FACIES\n12*1 /\nSKIP\nPERMX\n12*1 /\nENDSKIP\n", "inc/q.inc")
        self.assert_each([(ROCK + more, (100, 100, 100)) for more in (
            "RPTGRID\nPERMX PORO DX /\n", "INCLUDE\n'inc/q.inc' /\n",
            "PATHS\n'A' 'inc' /\n/\nINCLUDE\n'$A/q.inc' /\n")])
        self.deck("-- a comment\nPERMX\n11*1 /\n", "inc/q.inc")
        self.assert_refused("q.inc:2: PERMX has 11 values",
                            self.deck(ROCK + "INCLUDE\n'inc/q.inc' /\n"))
        self.assert_refused("without end", self.deck(ROCK + "INCLUDE\n'a.DATA' /\n"))
        self.assert_refused("radial", self.deck(ROCK.replace("GRID", "RADIAL\nGRID")))

    def test_what_is_not_applied_is_named(self):
        for name, more in (
                ("CARFIN", "CARFIN\n'L' 6*1 2 2 2 /\nEQUALS\nPERMX 5000 /\n/\nENDFIN\n"),
                ("ADDZCORN", "ADDZCORN\n5 1 2 1 2 3 3 4* BOTTOM /\n/\n"),
                ("NNC", "NNC\n1 1 1 2 2 3 5 /\n/\n"),
                ("PERMXY", "EQUALS\nPERMXY 5 /\n/\n"),
                ("MULTZZ", "MULTZZ\n12*0 /\n"),
                ("TRANX", "EDIT\nTRANX\n12*3 /\n")):
            deck = self.deck(ROCK + more)
            self.assert_diagonal((100, 100, 100), deck, NO_BOUND, warning=name)
        self.assert_diagonal((100, 100, 100), deck, {IGNORE: "TranX"})

    def test_cells_without_pores_are_inactive(self):
        self.assert_each([(ROCK + more, (200 / 3, 200 / 3, 0)) for more in (
            "PORO\n4*0.2 4*0 4*0.2 /\n", "NTG\n4*1 4*0 4*1 /\nMULTIPLY\nPERMX 1 /\n/\n",
            "EDIT\nMULTIPLY\nPORV 0 4* 2 2 /\n/\n", "EDIT\nPORV\n4*9 4*0 4*9 /\n",
            "PORO\n4*0.2 4*0.01 4*0.2 /\nMINPV\n5 /\n")])
        self.assert_each([(ROCK + "PORO\n4*0.2 4*0 4*0.2 /\n", (100, 100, 100))], {IGNORE: "PORO"})

    def test_pinch(self):
        thin = ROCK + "DZ\n4*1 4*0.001 4*1 /\nACTNUM\n4*1 4*0 4*1 /\n"
        gap = corner_points((1, 1, 2), upright, dipping(0))
        gap += "ZCORN\n4*0 4*2 4*2.001 4*4 /\n"
        for text, zz in ((thin, 0), (thin + "PINCH\n0.01 /\n", 100), (thin + "PINCH\n1e-4 /\n", 0),
                         (gap, 0), (gap + "PINCH\n0.01 /\n", 100),
                         (gap + "PINCH\n0.01 1* 1e-4 /\n", 0),
                         (thin + "MULTZ\n4*1 4*0 4*1 /\nPINCH\n0.01 /\n", 100),
                         (thin + "MULTZ\n4*1 4*0 4*1 /\nPINCH\n0.01 3* ALL /\n", 0)):
            with self.subTest(text=text.replace(ROCK, "")):
                self.assert_diagonal((100, 100, zz), self.deck(text), NO_BOUND, tolerance=1e-3)

    def test_a_thick_layer_that_pinch_skips_neither_carries_nor_resists(self):
        small = ROCK + "PORO\n4*0.2 4*0.01 4*0.2 /\nMINPV\n5 /\n"
        for option, zz in (("GAP", 150), ("NOGAP", 0)):
            deck = self.deck(small + f"PINCH\n1* {option} /\n")
            self.assert_diagonal((200 / 3, 200 / 3, zz), deck, NO_BOUND, tolerance=0.01)


class Multipliers(DeckTest):
    FAULT = "FAULTS\n'F1' 1 1 1 2 1 3 X /\n/\n"

    def test_each_scales_the_transmissibility(self):
        zz, xx = 3 / (0.02 + 0.01 / 0.001), 20 / (0.1 + 0.1 / 0.01)
        self.assert_each([
            (ROCK + "MULTZ\n4*1 4*0.001 4*1 /\n", (100, 100, zz)),
            (ROCK + "MULTZ\n4*0.1 8*1 /\nEDIT\nEQUALS\nMULTZ- 0.01 4* 2 2 /\n/\n", (100, 100, zz)),
            (ROCK + self.FAULT + "MULTFLT\n'F1' 0.5 /\n'F*' 0.01 /\n/\n", (xx, 100, 100)),
            (ROCK + "EDIT\nMULTIPLY\nTRANY 0.01 /\n/\n", (100, xx, 100)),
            (ROCK + "FLUXNUM\n8*1 4*2 /\nMULTREGT\n2 1 0.001 2* F /\n/\n", (100, 100, zz)),
            (ROCK + "MULTNUM\n8*1 4*2 /\nMULTREGT\n1 2 0 XY /\n/\n", (100, 100, 100)),
            (ROCK + "MULTNUM\n8*1 4*2 /\nMULTREGT\n1 2 0 /\n/\n", (100, 100, 0))])
        self.assert_refused('the fault "F2"', self.deck(ROCK + self.FAULT + "MULTFLT\nF2 0 /\n/\n"))

    def test_on_all_cells_and_ranks(self):
        deck = self.deck(ROCK + "MULTZ\n4*1 4*0.001 4*1 /\n")
        zz = 3 / 10.02 * 1e-3
        for cells, ranks in (("simplices", 1), ("hypercubes", 3), ("polytopes", 2)):
            cycle = self.assert_diagonal((0.1, 0.1, zz), deck, {
                "Mesh/Cells": cells, "Coefficient table/Scale": 1e-3}, ranks=ranks)
            for bound in cycle["effective_bounds"][2]:
                self.assert_close(bound, zz, 1e-3)

    def test_a_factor_above_one(self):
        column = ("DIMENS\n1 1 4 /\nDXV\n1 /\nDYV\n1 /\nDZV\n4*1 /\nTOPS\n0 /\nPERMX\n4*1 /\n"
                  "MULTZ\n1 5 1 1 /\n")
        self.assert_diagonal((1, 1, 4 / 3.2), self.deck(column))

    def test_a_seal_of_one_face(self):
        flows = [self.solve(self.deck(ROCK + f"EQUALS\nMULTX {m} 1 1 1 1 2 2 /\n/\n"), ACROSS, {
            "Discretization/Degree": 1, "Mesh/Cells": "polytopes"})["outflow"]["right"]
            for m in (0, 1e-8)]
        self.assert_close(flows[0], flows[1], 0.01)
        self.assertLess(self.solve(self.deck(ROCK + "EQUALS\nMULTX 0 1 1 1 1 2 2 /\n/\n"),
                                   ACROSS)["outflow"]["right"], 299)


class Shapes(DeckTest):
    def test_a_uniform_medium_is_its_own(self):
        grids = ((upright, dipping(0.0875)), (turned(30), dipping(0)), (slanted, scissors))
        for (place, depth), conditions in itertools.product(grids, ("fixed", "linear")):
            with self.subTest(depth=depth, conditions=conditions):
                self.assert_diagonal([100] * 3, self.deck(corner_points((4, 3, 4), place, depth)),
                                     effective(conditions), NO_BOUND, tolerance=1e-3)

    def test_inactive_cells_count_in_a_grid_that_is_no_box(self):
        text = corner_points((4, 2, 3), upright, dipping(0.1)) + "EQUALS\nACTNUM 0 2* 2 2 /\n/\n"
        for more, ranks in (({}, 1), ({"Refinement/Cycles": 2}, 2)):
            cycle = self.assert_diagonal((50, 0, 50), self.deck(text), more, ranks=ranks)
            lower, upper = cycle["effective_bounds"][0]
            self.assertTrue(49.5 < lower <= 50 <= upper < 50.5, (lower, upper))

    def test_permeabilities_act_along_the_grid(self):
        for degrees in 30, 90:
            deck = self.deck(corner_points((4, 2, 2), turned(degrees), dipping(0), (100, 10, 1)))
            self.assert_diagonal((100, 10, 1), deck)
        self.assert_diagonal((10, 100, 1), deck, {"Coefficient table/Axes": "space"})
        self.assert_diagonal((10, 100, 1), deck, effective("linear"))
        deck = self.deck(corner_points((100, 1, 2), upright, dipping(0.0875), (100, 100, 1)))
        cycle = self.solve(deck, ACROSS, {"Discretization/Degree": 1})
        self.assert_close(cycle["outflow"]["right"], 4 / (1 + 0.0875**2), 0.005)

    def test_periodic_conditions_need_shifted_copies(self):
        for slope in 1e-4, 0.1:
            self.assert_diagonal([100] * 3, effective("periodic"),
                                 self.deck(corner_points((3, 3, 3), upright, dipping(slope))))
        wedge = corner_points((3, 3, 3), upright, lambda i, j, k, a, b: k * (1 + 0.1 * (i + a)))
        self.assert_refused("no shifted copies", self.deck(wedge), effective("periodic"))

    def test_a_step_carries_what_the_same_body_does(self):
        def step(layers, throw):
            return self.deck(corner_points(
                (20, 1, layers), lambda i, j, _: (5 * i, 10 * j),
                lambda i, j, k, a, b: 10 * k / layers + (throw if i >= 10 else 0)))

        conforming = self.solve(step(20, 2.5), ACROSS)["outflow"]["right"]
        self.assertEqual(self.summary()["warnings"], [])
        for degree, ranks in (0, 1), (1, 3):
            cycle = self.solve(step(19, 2.5), ACROSS, {"Discretization/Degree": degree},
                               ranks=ranks)
            self.assert_close(cycle["outflow"]["right"], conforming, 0.01)

    def test_the_example(self):
        sealing, open_ = (self.solve(EXAMPLES / "faulted.prm", {"Output directory": "output"}, more)
                          for more in ({}, {IGNORE: "MULTFLT"}))
        self.assertEqual(self.summary()["warnings"], [])
        self.assertLess(sealing["outflow"]["right"], 0.8 * open_["outflow"]["right"])
        self.assertLess(sealing["imbalance"], 1e-4)


class SimulatorFiles(DeckTest):
    def write(self, name, arrays):
        def block(data):
            return struct.pack(">i", len(data)) + data + struct.pack(">i", len(data))

        with open(self.folder / name, "wb") as file:
            for key, values in arrays.items():
                kind, code = {int: ("INTE", "i"), float: ("REAL", "f"),
                              bytes: ("CHAR", "8s")}[type(values[0])]
                head = struct.pack(">8si4s", f"{key:8}".encode(), len(values), kind.encode())
                file.write(block(head))
                file.write(block(struct.pack(">" + code * len(values), *values)))

    def test_egrid_with_init(self):
        coord, zcorn = coord_and_zcorn((1, 1, 4), upright, dipping(0))
        self.write("A.EGRID", {
            "GRIDUNIT": [b"FEET    "], "GRIDHEAD": [1, 1, 1, 4], "COORD": [*map(float, coord)],
            "ZCORN": [*map(float, zcorn)], "ACTNUM": [1, 1, 0, 1], "NNC1": [2], "NNC2": [4]})
        grid = {"Mesh/File": "A.EGRID"}
        self.assert_close(self.solve(grid, ACROSS)["measure"], 800 * 0.3048**3, 1e-6)
        self.assertIn("no INIT file", self.summary()["warnings"][0])
        self.write("A.INIT", {"PERMX": [1.0, 2.0, 5.0], "PERMY": [4.0] * 3, "PERMZ": [1.0] * 3,
                              "MULTZ": [0.5, 1.0, 1.0]})
        self.assert_diagonal((2, 3, 1), grid, NO_BOUND, tolerance=0.005)
        self.write("A.INIT", {"PERMX": [1.0, 2.0]})
        self.assert_refused("from the same run", grid)
        (self.folder / "A.EGRID").write_bytes((self.folder / "A.EGRID").read_bytes()[:300])
        self.assert_refused("A.EGRID", grid)


@needs_data
class PublicGrids(DeckTest):
    def test_each_runs_as_it_comes(self):
        files = [file for pattern in ("faulted/*.*", "faulted/reek/model/*", "decks/spe9/SPE9*")
                 for file in pathlib.Path(DATA).glob(pattern) if file.suffix != ".INIT"]
        self.assertGreater(len(files), 10)
        for file in files:
            with self.subTest(file=file.name):
                cycle = self.solve({"Mesh/File": file}, {"Boundary/Value": "x + y + 20*z"})
                self.assertLess(cycle["imbalance"], 1e-4)
                self.assertLessEqual(cycle["steps"], 35)

    def test_hummocky(self):
        deck = {"Mesh/File": f"{DATA}/decks/Hummocky.grdecl"}
        whole = self.assert_diagonal((146.82, 149.94, 10.083), deck, tolerance=2.5e-3)
        self.assert_diagonal([1] * 3, deck, {IGNORE: "PERMX"}, NO_BOUND, tolerance=1e-4)
        cut = self.assert_diagonal((142.88, 146.16, 10.018), deck, {"Mesh/Cells": "simplices"},
                                   tolerance=2e-3)
        for a, b in zip(whole["effective_bounds"], cut["effective_bounds"], strict=True):
            self.assertLess(max(a[0], b[0]), min(a[1], b[1]))
