"""An installed tree works after it is moved, and serves a project outside the checkout."""

import math
import os
import re
import shutil
import subprocess
import tempfile
import unittest

from extract_recipes import write_recipes
from pathlib import Path

ROOT = Path(os.environ["WGMG_SOURCE_DIR"])
BUILD = os.environ["WGMG_BUILD_DIR"]
CMAKE = os.environ["CMAKE"]
TUTORIAL = ROOT / "doc" / "tutorial"
THREE_RANKS = (os.environ["MPIEXEC"], "-np", "3")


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


def numbers_after(words, output):
    return [float(number) for number in re.findall(rf"{words} +([-+.\de]+)", output)]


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
                self.check_step(step)

    def copy_project(self, source):
        for folder in "step", "step-build":
            shutil.rmtree(self.scratch / folder, ignore_errors=True)
        shutil.copytree(source, self.scratch / "step", ignore=shutil.ignore_patterns("build*"))
        return self.scratch / "step"

    def build_project(self, target):
        self.call(
            CMAKE, "-S", "step", "-B", "step-build", f"-DCMAKE_PREFIX_PATH={self.prefix}",
            "-DCMAKE_BUILD_TYPE=Release",
        )
        self.assertIn(str(self.prefix), (self.scratch / "step-build/CMakeCache.txt").read_text())
        output = self.call(CMAKE, "--build", "step-build", "--target", target)
        print(output)
        return output

    def test_the_heat_step_has_order_two_and_one_answer_on_any_ranks(self):
        self.copy_project(ROOT / "doc" / "tutorial-heat")
        outputs = [self.build_project("run"), self.call(*THREE_RANKS, "step-build/step-heat")]
        for output in outputs:
            *errors, picard_error = numbers_after("error", output)
            steady, *steps = numbers_after("CG steps", output)
            self.assertEqual((len(errors), len(steps)), (4, 4))
            self.assertAlmostEqual(math.log2(errors[-2] / errors[-1]), 2, delta=0.1)
            self.assertLessEqual(max(steps), steady)
            self.assertLess(picard_error, 1e-5)
            self.assertAlmostEqual(*numbers_after("eigenvalue", output), 2 * math.pi**2, places=5)
        one, three = (numbers_after("norm", output)[0] for output in outputs)
        self.assertAlmostEqual(one, three, places=7)

    def test_the_recipes_of_the_manual_run(self):
        page = (ROOT / "doc" / "library.md").read_text()
        project = self.copy_project(ROOT / "tests" / "project" / "recipes")
        shutil.copy(ROOT / "tests" / "support" / "own_assembly.h", project)
        lists = re.search(r"```cmake\n(.*?)```", page, re.DOTALL)[1]
        (project / "CMakeLists.txt").write_text(lists)
        recipes = write_recipes(page, project)
        used = re.findall(r'#include "(\w+\.inc)"', (project / "main.cc").read_text())
        self.assertEqual(used, recipes)
        self.build_project("my_program")
        self.call("step-build/my_program")
        self.call(*THREE_RANKS, "step-build/my_program")

    def check_step(self, step):
        self.copy_project(step)
        output = self.build_project("run")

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
