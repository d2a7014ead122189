"""Coefficient tables as other programs save them, each against the plain list of its values."""

import itertools
import random
import struct

from program import ProgramTest

SIZE = "Coefficient table/Grid size"
ORDER = "Coefficient table/Layer order"
IGNORE = "Coefficient table/Ignore"
ROWS = "1 2 3\n4 5 6\n"
TURNED = "4 5 6\n1 2 3\n"
CUBE = " ".join(map(str, range(1, 13)))
PLACES = [(i, j, k, 1 + i + 3 * j + 6 * k)
          for i, j, k in itertools.product(range(3), range(2), range(2))]


def rows(heading, form, places=None):
    return heading + "\n" + "".join(form.format(*place) + "\n" for place in places or PLACES)


class Tables(ProgramTest):
    def entries(self, table, size):
        (self.folder / "k.txt").write_bytes(table if isinstance(table, bytes) else table.encode())
        return {"Coefficient table/Files": "k.txt", SIZE: size, "Mesh/Subdivisions": size,
                "Dimension": size.count(",") + 1, "Mesh/Cells": "hypercubes",
                "Material/Source": "1 + x + 3*y + 7*z", "Boundary/Value": 0}

    def integral(self, table, size, *parts):
        """The source has no symmetry, so this changes with the place of each value."""
        return self.solve(self.entries(table, size), *parts)["integral"]

    def assert_same(self, plain, size, tables, *parts, warning=None):
        wanted = self.integral(plain, size)
        for table in tables:
            with self.subTest(table=table):
                self.assert_close(self.integral(table, size, *parts), wanted, 1e-7)
                warnings = self.summary()["warnings"]
                self.assertEqual([warning in text for text in warnings], [True] if warning else [])

    def assert_refused(self, message, table, size, *parts):
        result = self.launch(self.entries(table, size), *parts)
        self.assertEqual(result.returncode, 2)
        self.assertIn(message, " ".join(result.stderr.split()))

    def test_the_northern_row_comes_first(self):
        grass = "north: 2\nsouth: 0\neast: 3\nwest: 0\nrows: 2\ncols: 3\n"
        tables = ["INTERNAL FACTOR 1.0\n" + TURNED, "INTERNAL\n" + TURNED, grass + TURNED]
        self.assert_same(ROWS, "3,2", tables)
        self.assert_same(TURNED, "3,2", tables[:1], {ORDER: "bottom first"})
        self.assert_same("1 2 3 0 5 6", "3,2", [grass + "* 5 6\n1 2 3\n"])
        self.assert_same(CUBE, "3,2,2", ["INTERNAL 1 (FREE) -1\n10 11 12\n7 8 9\n" + TURNED])

    def test_positions_place_the_values(self):
        shuffled = random.Random(1).sample(PLACES, len(PLACES))
        petrel = "PETREL: Properties\n4\ni_index u s\nj_index u s\nk_index u s\nPermeability u s"
        tables = [rows(petrel, "{} {} {} {}"), rows("i,j,k,perm", "{},{},{},{}", shuffled),
                  rows("cond;northing;easting;depth", "{3};{1}00;{0}.5;-{2}", shuffled),
                  rows("layer row col hk\nnone none none m/d", "-{2} -{1} {0} {3}")]
        self.assert_same(CUBE, "3,2,2", tables)
        self.assert_same(CUBE, "3,2,2", tables[:2], {SIZE: ""})
        self.assert_same(" ".join(str(place[3]) for place in PLACES), "3,2,2", tables[:1],
                         {IGNORE: "i_index, j_index, k_index"})
        self.assert_refused("place of an earlier one",
                            rows("x y z k", "{} {} {} {}", PLACES[1:] + PLACES[1:2]), "3,2,2")

    def test_no_column_is_dropped_in_silence(self):
        ordered = sorted(PLACES, key=lambda place: place[3])
        self.assert_same(rows("kx ky kz", "{3} {3} 0.{3}", ordered), "3,2,2", [
            rows(heading, "{3},0.{3}", ordered) for heading in ("hk,vk", "k,k33", "Kh,Kv")])
        self.assert_same(CUBE, "3,2,2", [rows("k,vka", "{3},2", ordered)], warning="vka")
        self.assert_same(CUBE, "3,2,2", [
            rows("k,facies,poro", "{3},fine sand,", ordered), rows("unit,k", "sand,{3}", ordered)])
        tensor = self.entries("kx,ky,kxy\n" + "7,3,-4\n" * 4, "2,2")
        found = self.solve(tensor, {"Effective coefficient/Conditions": "linear"})
        self.assertAlmostEqual(found["effective_coefficient"][0][1], -4, 6)
        self.assert_refused("not positive definite", "kx,ky,kxy\n" + "1,1,1\n" * 4, "2,2")

    def test_decimal_commas(self):
        self.assert_same("1200.5 0.75 310.2 15.5 2450.75 3.125", "3,2",
                         ["1.200,5;0,75;310,2\n15,5;2.450,75;3,125\n"])
        self.assert_same(ROWS, "3,2", ["1,2;3,4;5,6\n"])
        for table in "1.200,5\n0,75\n", "1,200.5;3,100.25\n":
            self.assert_refused("decimal comma", table, "2,1")

    def test_rounded_marks_of_missing_data(self):
        esri = "ncols 3\nnrows 2\ncellsize 1\nNODATA_value {}\n{} 5 6\n1 2 3\n"
        self.assert_same("1 2 3 0 5 6", "3,2", [
            esri.format("-3.4028234663852886e+38", "-3.402823e+38"),
            esri.format("3.4028234663852886e+38", "3.40282e+38")])
        self.assert_same("1 2 3 0 5 6", "3,2", ["1 2 3 3.4e38 5 6"], warning="without data")

    def test_titles_and_late_sections(self):
        self.assert_same(ROWS, "3,2", ["Fine-scale field, realization 7\n" + ROWS,
                                       f"PERMX\n{TURNED}/\nGRID\nPERMY\n{TURNED}/\n"])
        self.assert_same(ROWS, "3,2", ["Permeability in 1e-15 m2\n" + ROWS], warning="Scale")

    def test_binary_files(self):
        header = b"{'descr': '|u1', 'fortran_order': False, 'shape': (3, 2, 2, 3), }\n"
        array = b"\x93NUMPY\1\0" + struct.pack("<H", len(header)) + header + bytes(range(1, 37))
        self.assert_refused("Give Grid size", array, "2,2,3", {SIZE: ""})
        self.assert_same(rows("kx ky kz", "{} {} {}", [range(i, i + 3) for i in range(1, 37, 3)]),
                         "2,2,3", [array])
        for image in b"II*\0\x08\0\0\0\xff", bytes([0, 1, 1, 0, 1, 0]), bytes([0, 255] * 3 + [0]):
            self.assert_refused(".npy", image, "3,2")
