"""Kills, failed writes and reruns leave only whole files, and only the right ones."""

import csv
import random
import resource
import subprocess
import time
from xml.etree import ElementTree

from program import ProgramTest

PROBLEM = {"Mesh/Subdivisions": 4, "Material/Source": 1, "Boundary/Value": 0,
           "Output/Fields": "true"}


class NothingLost(ProgramTest):
    def names(self):
        return {path.name for path in self.output.iterdir()}

    def assert_whole(self, status="running"):
        for pattern in ("[!.]*.vtu", "[!.]*.svg"):
            for path in self.output.glob(pattern):
                ElementTree.parse(path)
        collection = ElementTree.parse(self.output / "solution.pvd")
        fields = [entry.get("file") for entry in collection.iter("DataSet")]
        self.assertLessEqual(set(fields), self.names())
        header, *rows = csv.reader((self.output / "convergence.csv").read_text().splitlines())
        self.assertEqual({len(row) for row in rows}, {len(header)})
        self.assertEqual(self.summary()["status"], status)
        self.assertLessEqual(len(self.summary()["cycles"]), min(len(fields), len(rows)))

    def test_a_kill_leaves_whole_files(self):
        # The cycles are so small that much of the time goes into writing.
        moments = random.Random(1)
        for attempt in range(3):
            self.output = self.folder / f"killed-{attempt}"
            command = self.command("--quiet", PROBLEM, {
                "Output directory": self.output, "Refinement/Strategy": "adaptive",
                "Refinement/Bulk fraction": 0.02, "Refinement/Cycles": 500})
            with subprocess.Popen(command, cwd=self.folder) as process:
                while process.poll() is None and not (self.output / "summary.json").exists():
                    time.sleep(0.002)
                time.sleep(moments.uniform(0, 0.2))
                process.kill()
            self.assert_whole()

    def test_a_failed_write_is_reported(self):
        limit = 100_000
        run = self.launch(PROBLEM, {"Refinement/Cycles": 5}, preexec_fn=lambda: resource.setrlimit(
            resource.RLIMIT_FSIZE, (limit, limit)))
        self.assertEqual(run.returncode, 1, run.stderr)
        failed = f"solution-{len(self.summary()['cycles']):04}.vtu"
        self.assertRegex(run.stderr, f"{failed}.*[Ff]ile too large")
        self.assertFalse([name for name in self.names() if failed in name])
        self.assert_whole("failed")

    def test_a_rerun_removes_our_results_and_no_other_file(self):
        self.solve(PROBLEM, {"Refinement/Cycles": 3, "Output/Matrices": "true"}, ranks=2)
        others = {"notes.txt": "mine", "solution-0007.vtu": "only the name is like a result's",
                  "kept.vtu": (self.output / "solution-0002.0001.vtu").read_text()}
        for name, text in others.items():
            (self.output / name).write_text(text)

        self.assertEqual(len(self.cycles(PROBLEM)), 1)
        self.assertEqual(self.names(), {
            *others, "summary.json", "convergence.csv", "convergence.tex", "convergence.svg",
            "parameters.prm", "log.txt", "report.html", "solution.pvd", "solution-0000.vtu"})
        self.assertEqual({name: (self.output / name).read_text() for name in others}, others)

    def test_a_rerun_that_is_killed_early_is_not_solved(self):
        self.solve(PROBLEM)
        large = {"Dimension": 3, "Mesh/Subdivisions": 60}
        with subprocess.Popen(self.command(PROBLEM, large), cwd=self.folder, text=True,
                              stdout=subprocess.PIPE) as process:
            while (self.output / "summary.json").exists() and process.poll() is None:
                time.sleep(0.01)
            process.kill()
        self.assertFalse((self.output / "summary.json").exists())
