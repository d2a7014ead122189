"""Bad input ends with status 2 and its cause, and leaves earlier results alone."""

import resource
import subprocess

from program import ProgramTest

GOOD = {"Mesh/Subdivisions": 4, "Material/Source": 1, "Boundary/Value": 0}

# Two triangles that do not touch.
PIECES = """$MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
6
1 0 0 0
2 1 0 0
3 0 1 0
4 5 0 0
5 6 0 0
6 5 1 0
$EndNodes
$Elements
2
1 2 2 1 1 1 2 3
2 2 2 1 1 4 5 6
$EndElements
"""


class RefusalTest(ProgramTest):
    ranks = 1

    def assert_refused(self, *parts, naming):
        earlier = {"summary.json": "{}", "log.txt": "an earlier run"}
        self.output.mkdir(exist_ok=True)
        for name, text in earlier.items():
            (self.output / name).write_text(text)
        run = self.launch(*parts, ranks=self.ranks)
        self.assertEqual(run.returncode, 2, run.stderr)
        self.assertEqual(run.stderr.count("error: "), 1, run.stderr)
        self.assertRegex(run.stderr, naming)
        self.assertNotIn("MPI_ABORT", run.stderr)
        self.assertEqual({path.name: path.read_text() for path in self.output.iterdir()}, earlier)


class OneRank(RefusalTest):
    def test_a_coefficient_that_is_not_symmetric_positive_definite(self):
        for value, fault in (("1; 2; 2; 1", "positive definite"), ("2; 1; 0; 2", "symmetric")):
            self.assert_refused(GOOD, {"Material/Coefficient": value},
                                naming=rf"Material/Coefficient is not {fault} at \(")

    def test_values_that_are_not_finite(self):
        for entry in ("Material/Source", "Boundary/Value", "Exact solution/Value"):
            with self.subTest(entry):
                self.assert_refused(GOOD, {entry: "sqrt(x - 0.5)"},
                                    naming=rf"{entry} is not a number at \(0(\.[0-4]\d*)?,")

    def test_validate_looks_at_the_values(self):
        self.assert_refused("--validate", GOOD, {"Exact solution/Value": "1 / (x - x)"},
                            naming="Exact solution/Value is infinite")

    def test_a_probe_outside(self):
        self.assert_refused(GOOD, {"Mesh/Shape": "L-shape", "Output/Probe points": "0.5, -0.5"},
                            naming=r"Probe points.*\(0.5, -0.5\) lies outside")

    def test_neumann_data_out_of_balance(self):
        self.assert_refused(GOOD, {"Material/Source": 3, "Boundary/Type": "Neumann",
                                   "Boundary/Value": -0.5},
                            naming="Source integrates to 3 and the boundary Values to -2")

    def test_a_piece_that_nothing_holds(self):
        (self.folder / "pieces.msh").write_text(PIECES)
        self.assert_refused({"Mesh/File": "pieces.msh", "Boundary near/Where": "x < 2",
                             "Boundary near/Value": 0}, naming=r"piece.*\([56]")

    def test_bdm_on_hypercubes(self):
        self.assert_refused({"Mesh/Cells": "hypercubes", "Discretization/Gradient space": "BDM"},
                            naming="Gradient space: BDM is for simplices")

    def test_a_first_mesh_too_large_for_memory(self):
        self.assert_refused(GOOD, {"Mesh/Initial refinements": 16},
                            naming="GB of memory.*\n.*Lower Mesh/Initial refinements")

    def test_a_later_mesh_too_large_for_memory(self):
        self.assert_refused(GOOD, {"Refinement/Cycles": 20},
                            naming=r"cycle (\d+),.*memory.*\n.*Lower Refinement/Cycles to \1,")


class ThreeRanks(RefusalTest):
    """Only the cells in one corner are bad, and they are on one rank."""

    ranks = 3

    def test_a_bad_coefficient(self):
        self.assert_refused(GOOD, {"Material/Coefficient": "if(x + y > 1.8, -1, 1)"},
                            naming="Material/Coefficient is not positive")

    def test_a_bad_exact_solution(self):
        self.assert_refused(GOOD, {"Mesh/Cells": "hypercubes",
                                   "Exact solution/Value": "sqrt(1.8 - x - y)"},
                            naming="Exact solution/Value is not a number")


class Memory(ProgramTest):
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
