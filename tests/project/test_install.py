"""An installed tree works after it is moved, and serves a project outside the checkout."""

import math
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(os.environ["WGMG_SOURCE_DIR"])
BUILD = os.environ["WGMG_BUILD_DIR"]
CMAKE = os.environ["CMAKE"]
TUTORIAL = ROOT / "doc" / "tutorial"


def files_in(folder, pattern):
    return sorted(file.relative_to(folder) for file in folder.glob(pattern))


def table_of(refinement, output):
    """The columns of one of the tutorial step's tables, by name."""
    text = output.split(f"{refinement} refinement\n")[1].split("\n\n")[0]
    names, *rows = (line.split() for line in text.splitlines())
    names.insert(names.index("error") + 1, "rate")
    return {
        name: [float(row[column]) for row in rows]
        for column, name in enumerate(names)
        if name != "rate"
    }


def final_rate(table):
    """The r in error = unknowns^-r, over the last three rows."""
    error, unknowns = table["error"], table["unknowns"]
    return math.log(error[-3] / error[-1]) / math.log(unknowns[-1] / unknowns[-3])


class MovedInstallation(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.scratch = Path(scratch.name)
        cls.call(CMAKE, "--install", BUILD, "--prefix", cls.scratch / "first")
        cls.prefix = (cls.scratch / "first").rename(cls.scratch / "moved here")

    @classmethod
    def call(cls, *command):
        result = subprocess.run(
            command, cwd=cls.scratch, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        )
        if result.returncode != 0:
            raise AssertionError(f"{command} ended with {result.returncode}:\n{result.stdout}")
        return result.stdout

    def test_the_program_runs(self):
        self.assertRegex(self.call(self.prefix / "bin" / "wgmg", "--version"), r"\d+\.\d+\.\d+")

    def test_headers_and_examples_are_there(self):
        for installed, source, pattern in [
            ("include", "include", "**/*.h"),
            ("share/wgmg/prm", "prm", "*.*"),
        ]:
            self.assertEqual(
                files_in(self.prefix / installed, pattern), files_in(ROOT / source, pattern)
            )

    def test_the_package_file_names_no_folder_that_may_be_gone(self):
        package = list(self.prefix.glob("lib*/**/cmake/wgmg/*.cmake"))
        self.assertIn("wgmgConfig.cmake", [file.name for file in package])
        for file in package:
            for folder in (ROOT, BUILD, self.scratch):
                self.assertNotRegex(file.read_text(), rf'[\s";:]{re.escape(str(folder))}/', file)

    def test_the_tutorial_step_and_those_of_all_releases_converge(self):
        steps = [TUTORIAL, *ROOT.glob("tests/released/*/tutorial")]
        self.assertGreater(len(steps), 1)
        for step in steps:
            with self.subTest(str(step)):
                for folder in "step", "step-build":
                    shutil.rmtree(self.scratch / folder, ignore_errors=True)
                self.check_step(step)

    def check_step(self, step):
        shutil.copytree(step, self.scratch / "step", ignore=shutil.ignore_patterns("build*"))
        self.call(
            CMAKE, "-S", "step", "-B", "step-build", f"-DCMAKE_PREFIX_PATH={self.prefix}",
            "-DCMAKE_BUILD_TYPE=Release",
        )
        self.assertIn(str(self.prefix), (self.scratch / "step-build/CMakeCache.txt").read_text())
        output = self.call(CMAKE, "--build", "step-build", "--target", "run")
        print(output)

        # The singularity r^(1/4) allows N^(-1/8) on uniform meshes, and degree 1 at best N^(-1).
        for refinement, rate in [("uniform", 1 / 8), ("adaptive", 1)]:
            with self.subTest(refinement):
                table = table_of(refinement, output)
                self.assertAlmostEqual(final_rate(table), rate, delta=0.1 * rate)
                self.assertLessEqual(max(table["multiplicative"]), 16)
                self.assertLessEqual(max(table["additive"]), 30)
                self.assertGreater(table["smoother"][-1], 10 * table["smoother"][0])
                self.assertLess(max(table["ratio"]), 2 * min(table["ratio"]))
                self.assertTrue((self.scratch / f"step-build/{refinement}-0.vtu").exists())
