"""The model of a run's memory is safe, and a run stops in time."""

import re
import resource
import subprocess

from program import ProgramTest, element

GOOD = {"Mesh/Subdivisions": 4, "Material/Source": 1, "Boundary/Value": 0}


class Memory(ProgramTest):
    def test_the_estimate_is_above_the_peak_but_not_far(self):
        self.addresses_at_start()
        for entries, subdivisions in (
                (element("simplices", 1) | {"Output/Fields": "true"}, 128),
                (element("simplices", 2) | {"Material/Coefficient": "1; 1e-4"}, 96),
                (element("hypercubes", 0) | {"Material/Coefficient": "1; 1; 1e-4", "Dimension": 3},
                 24)):
            with self.subTest(entries):
                problem = GOOD | entries | {"Solver/Tolerance": 0.1}
                self.solve(problem)
                at_rest = self.summary()["peak_memory_bytes"]
                problem["Mesh/Subdivisions"] = subdivisions
                cells = self.solve(problem)["cells"]
                measured = (self.summary()["peak_memory_bytes"] - at_rest) / cells

                refusal = self.launch(problem, {"Refinement/Cycles": 20}).stderr
                cells, gigabytes = re.search(r"of (\S+) cells.* (\S+) GB of", refusal).groups()
                estimate = 1e9 * float(gigabytes) / float(cells)
                self.assertTrue(measured < estimate < 2.5 * measured, (measured, estimate))

    def test_an_adaptive_run_stops_before_memory_runs_out(self):
        limit = self.addresses_at_start() + 100 * 2**20
        run = self.launch(
            GOOD, {"Mesh/Cells": "hypercubes", "Refinement/Strategy": "adaptive",
                   "Refinement/Bulk fraction": 0.9, "Refinement/Cycles": 100},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (limit, limit)))
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assertRegex(run.stderr, "the run stops here.*memory")
        self.assertEqual(self.summary()["status"], "solved")
        self.assertGreater(len(self.summary()["cycles"]), 2)

    def addresses_at_start(self):
        """The bytes of address space that the program's libraries take on this machine."""
        command = self.command(GOOD, {"Mesh/Subdivisions": 400})
        with subprocess.Popen(command, cwd=self.folder, stdout=subprocess.PIPE) as process:
            process.stdout.readline()
            with open(f"/proc/{process.pid}/status", encoding="utf-8") as status:
                size = 1024 * int(status.read().split("VmSize:")[1].split()[0])
            process.kill()
        if size > 2**40:
            self.skipTest("a sanitizer has reserved the address space")
        return size
