"""Runs the program on parameter files, each in a folder of its own."""

import json
import os
import pathlib
import subprocess
import tempfile
import unittest

PROGRAM = os.environ["WGMG"]
EXAMPLES = pathlib.Path(os.environ["WGMG_SOURCE_DIR"]) / "prm"
DATA = os.environ.get("WGMG_EXTERNAL_DATA", "")
CELLS = ("simplices", "hypercubes")

needs_data = unittest.skipUnless(DATA, "WGMG_EXTERNAL_DATA is not set")


def sine(dim):
    """The product of sin(pi x_k) on the unit box."""
    axes = "xyz"[:dim]
    value = "*".join(f"sin(pi*{a})" for a in axes)
    gradient = "; ".join("pi*" + value.replace(f"sin(pi*{a})", f"cos(pi*{a})") for a in axes)
    return {
        "Dimension": dim,
        "Material/Source": f"{dim}*pi^2*{value}",
        "Boundary/Value": 0,
        "Exact solution/Value": value,
        "Exact solution/Gradient": gradient,
    }


def element(cells, degree, space="RT"):
    return {
        "Mesh/Cells": cells,
        "Discretization/Degree": degree,
        "Discretization/Gradient space": space,
    }


class ProgramTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = pathlib.Path(folder.name)
        self.output = self.folder / "output"
        (self.folder / "empty.prm").write_text("")

    def command(self, *parts, ranks=1):
        """A part is a parameter file, an option, or a dictionary of entries."""
        words = [PROGRAM] if ranks == 1 else [os.environ["MPIEXEC"], "-np", str(ranks), PROGRAM]
        entries = {"Output/Fields": "false", "Output/Pictures": "false"}
        for part in parts:
            if isinstance(part, dict):
                entries.update(part)
            else:
                words.append(str(part))
        if not any(word.endswith(".prm") for word in words):
            words.append("empty.prm")
        for name, value in entries.items():
            words += ["--set", f"{name}={value}"]
        return words

    def launch(self, *parts, ranks=1, **options):
        return subprocess.run(
            self.command(*parts, ranks=ranks),
            cwd=self.folder,
            text=True,
            capture_output=True,
            timeout=500,
            check=False,
            **options,
        )

    def summary(self):
        return json.loads((self.output / "summary.json").read_text())

    def cycles(self, *parts, ranks=1):
        self.last = self.launch(*parts, ranks=ranks)
        self.assertEqual(self.last.returncode, 0, self.last.stderr)
        self.assertEqual(self.summary()["status"], "solved")
        return self.summary()["cycles"]

    def solve(self, *parts, ranks=1):
        return self.cycles(*parts, ranks=ranks)[-1]

    def steps(self, *parts, ranks=1):
        return [cycle["steps"] for cycle in self.cycles(*parts, ranks=ranks)]

    def assert_close(self, found, wanted, tolerance):
        self.assertLessEqual(abs(found - wanted), tolerance * abs(wanted), f"{found} != {wanted}")

    def assert_at_most(self, found, limits):
        self.assertEqual(len(found), len(limits))
        self.assertTrue(all(a <= b for a, b in zip(found, limits)), f"{found} exceed {limits}")
