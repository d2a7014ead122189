"""Tables, pictures and the page that holds them."""

import base64
import csv
import html.parser
import math
import os
import pty
import re
import shutil
import struct
import subprocess
import termios
import unittest
import xml.etree.ElementTree
import zlib

from program import CELLS, EXAMPLES, ProgramTest, element, sine

PICTURES = {"Output/Pictures": "true"}
SMALL = {**sine(2), "Mesh/Subdivisions": 2, "Refinement/Cycles": 3}
SVG = "{http://www.w3.org/2000/svg}"
TITLE = "Zulauf ε & <b>_% 水 ä"
AWKWARD = {f"Boundary {TITLE}/Where": "x < 1e-9",
           f"Boundary {TITLE}/Value": "{-x+1 | x<1 && y>0 | 2^x" + "+0*x" * 60 + "}"}


def images(path):
    """Each PNG image within a picture, as rows of the numbers of its colours."""
    found = []
    for image in xml.etree.ElementTree.parse(path).iter(SVG + "image"):
        data = base64.b64decode(image.get("{http://www.w3.org/1999/xlink}href").split(",")[1])
        width, height = struct.unpack(">II", data[16:24])
        packed = zlib.decompress(data[data.index(b"IDAT") + 4:])
        rows = [bytes(width)]
        for y in range(height):
            row = packed[y * (width + 1) + 1:(y + 1) * (width + 1)]
            rows.append(bytes((a + b) % 256 for a, b in zip(row, rows[-1])) if any(row)
                        else rows[-1])
        found.append(rows[1:])
    return found


def strokes(path):
    """The lengths of the lines in each group of edges."""
    groups = [element.get("d") for element in xml.etree.ElementTree.parse(path).iter(SVG + "path")
              if element.get("transform")]
    return [[math.hypot(*map(int, line.split()[2:])) for line in steps.split("m")[1:]]
            for steps in groups]


class Page(html.parser.HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.addresses, self.text = [], [], ""
        self.feed(path.read_text())

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.addresses += [value for name, value in attrs if name.endswith(("href", "src"))]

    def handle_data(self, data):
        self.text += data


class Pictures(ProgramTest):
    def test_colours_follow_the_solution_and_lines_the_cells(self):
        for cells, n_edges in zip(CELLS, (44, 32)):
            self.solve(PICTURES, {"Mesh/Shape": "L-shape", "Mesh/Subdivisions": 2},
                       element(cells, 1), {"Boundary/Value": "x + 3*y"}, ranks=3)
            rows = images(self.output / "solution.svg")[0]
            for x, y in ((-0.7, 0.3), (0.9, 0.8), (-0.2, -0.9)):
                level = rows[int((1 - y) / 2 * len(rows))][int((1 + x) / 2 * len(rows))]
                self.assertAlmostEqual(-4 + 8 * (level - 1) / 254, x + 3 * y, delta=0.04)
            self.assertEqual(sum(row.count(0) for row in rows), len(rows) ** 2 // 4)
            edges, outline = strokes(self.output / "mesh.svg")
            if cells == "simplices":
                self.assertEqual((len(edges), len(outline)), (n_edges, 16))
            else:
                self.assert_close(sum(edges), sum(outline) * n_edges / 16, 1e-3)

    def test_the_cut_shows_the_inside_on_any_number_of_ranks(self):
        found = []
        for ranks in (1, 3):
            self.solve(PICTURES, sine(3), element("hypercubes", 2), {"Mesh/Subdivisions": 2},
                       ranks=ranks)
            surface, _, cut, _, _ = images(self.output / "solution.svg")
            self.assertLess(max(map(max, surface)), 30)
            self.assertEqual(max(map(max, cut)), 255)
            found.append(sum(map(sum, cut)))
        self.assert_close(found[1], found[0], 1e-3)

    def test_hidden_edges_are_left_out(self):
        self.solve(PICTURES, element("hypercubes", 0), {"Dimension": 3, "Boundary/Value": "x"})
        self.assertEqual(len(strokes(self.output / "mesh.svg")[0]), 9)

    def test_a_fine_mesh_makes_a_small_file(self):
        self.solve(PICTURES, element("hypercubes", 0),
                   {"Mesh/Subdivisions": 256, "Boundary/Value": "x"})
        self.assertIn("darker is finer", (self.output / "mesh.svg").read_text())
        self.assertLess((self.output / "report.html").stat().st_size, 1e6)

    def test_only_our_own_are_replaced_or_removed(self):
        self.output.mkdir()
        (self.output / "mesh.svg").write_text("mine")
        self.solve(SMALL, PICTURES)
        self.assertIn("mesh.svg was not written by wgmg", self.last.stderr)
        self.solve(SMALL)
        self.assertEqual((self.output / "mesh.svg").read_text(), "mine")
        self.assertFalse((self.output / "solution.svg").exists())


class Report(ProgramTest):
    def test_a_page_needs_no_network_and_keeps_text_as_text(self):
        self.assertEqual(self.launch(SMALL, PICTURES, AWKWARD).returncode, 0)
        for folder in (self.output, self.output / "run-1"):
            page = Page(folder / "report.html")
            self.assertIn(TITLE, page.text)
            self.assertIn("x<1 && y>0", page.text)
            self.assertEqual(page.tags.count("svg"), 3)
            self.assertNotIn("script", page.tags)
            for address in page.addresses:
                self.assertTrue(address.startswith("data:") or (folder / address).exists(), address)

    def test_a_page_has_the_warnings_and_the_status(self):
        self.launch(SMALL, {"Solver/Maximum steps": 1, "Mesh/Scale": 2})
        text = Page(self.output / "report.html").text
        self.assertIn("not converged", text)
        self.assertIn("Mesh/Scale", self.summary()["warnings"][0])
        self.assertIn(self.summary()["warnings"][0], text)


class Tables(ProgramTest):
    def on_terminal(self, *parts):
        ours, theirs = pty.openpty()
        termios.tcsetwinsize(theirs, (40, 100))
        with subprocess.Popen(self.command(*parts), cwd=self.folder, stdout=theirs,
                              env={**os.environ, "TERM": "xterm"}), open(ours, "rb", 0) as screen:
            os.close(theirs)
            text = b""
            try:
                while chunk := screen.read(4096):
                    text += chunk
            except OSError:  # the program has ended
                pass
        return "\n".join(line.split("\033[K")[-1] for line in text.decode().split("\r\n"))

    def test_each_is_shown_once(self):
        for text in (self.launch(SMALL).stdout, self.on_terminal(SMALL),
                     (self.output / "log.txt").read_text()):
            self.assertEqual(len(re.findall(r"unknowns +L2 error +order", text)), 1)
            self.assertEqual(len(re.findall(r"(?m)^ +0\.\d+ +\d+ +\d\.\d\de-", text)), 3)
            self.assertLessEqual(max(map(len, text.splitlines())), 100)

    def test_a_study_ends_with_a_comparison(self):
        text = self.launch(SMALL, {"Discretization/Degree": "{0 | 1}"}).stdout
        rows = [line.split() for line in text.splitlines()[-4:-2]]
        self.assertEqual([row[:3] for row in rows], [["Degree", "=", "0"], ["Degree", "=", "1"]])
        for degree, row in enumerate(rows):
            self.assertAlmostEqual(float(row[7]), degree + 1, delta=0.1)

    def test_a_family_of_files_has_orders(self):
        for n in (3, 5, 8):
            (self.folder / f"{n}.geo").write_text(
                'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1};'
                f"Transfinite Curve{{:}} = {n + 1}; Transfinite Surface{{1}};\n")
        entries = {**sine(2), "Mesh/Family": "3.geo, 5.geo, 8.geo", "Discretization/Degree": 1}
        cycles = self.cycles(entries, ranks=2)
        self.assertEqual([cycle["cells"] for cycle in cycles], [18, 50, 128])
        with open(self.output / "convergence.csv") as file:
            self.assertAlmostEqual(float(list(csv.DictReader(file))[2]["energy_order"]), 2,
                                   delta=0.05)
        self.assertEqual(len(self.cycles(self.output / "parameters.prm")), 3)

        (self.folder / "8.geo").write_text("nonsense")
        self.assertEqual(self.launch("--validate", entries).returncode, 2)
        for name, value in (("Mesh/File", "3.geo"), ("Refinement/Cycles", 4),
                            ("Refinement/Strategy", "adaptive")):
            self.assertIn("Family", self.launch(entries, {name: value}).stderr)

    @unittest.skipUnless(shutil.which("pdflatex"), "pdflatex is not installed")
    def test_they_fit_the_page_of_an_article(self):
        columns = ("h, cells, unknowns, l2, projected_l2, energy, flux_l2, discrete_energy, "
                   "face_l2, normal_flux, maximum, continuous_l2, estimate, error_bound, steps")
        runs = {"plain": [SMALL], "wide": [SMALL, {"Output/Table columns": columns}],
                "long": [EXAMPLES / "l_shape.prm", {"Refinement/Maximum unknowns": 600,
                                                    "Constants": "a={1|2|3|4|5}"}],
                "text": [SMALL, AWKWARD]}
        for name, parts in runs.items():
            self.assertEqual(self.launch(*parts, {"Output directory": name}).returncode, 0)
        inputs = [f"\\input{{{path}}}" for path in sorted(self.folder.rglob("*.tex"))]
        (self.folder / "paper.tex").write_text(
            "\n\n".join([r"\documentclass{article}\begin{document}", *inputs, r"\end{document}"]))
        result = subprocess.run(["pdflatex", "-halt-on-error", "paper.tex"], cwd=self.folder,
                                capture_output=True, check=False, stdin=subprocess.DEVNULL)
        self.assertEqual(result.returncode, 0, result.stdout)
        self.assertNotIn(b"Overfull", result.stdout)
