"""An installed tree works after it is moved, and serves a project outside the checkout."""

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

    @unittest.skipUnless((TUTORIAL / "CMakeLists.txt").exists(), "there is no tutorial step")
    def test_the_tutorial_step_builds_and_runs(self):
        shutil.copytree(TUTORIAL, self.scratch / "step", ignore=shutil.ignore_patterns("build*"))
        self.call(
            CMAKE, "-S", "step", "-B", "step-build", f"-DCMAKE_PREFIX_PATH={self.prefix}",
            "-DCMAKE_BUILD_TYPE=Release",
        )
        self.assertIn(str(self.prefix), (self.scratch / "step-build/CMakeCache.txt").read_text())
        print(self.call(CMAKE, "--build", "step-build", "--target", "run"))
