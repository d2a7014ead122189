"""Bad input ends with status 2 and its cause, and leaves earlier results alone."""

import os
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
    def test_periodic_sides_that_are_meshed_differently(self):
        (self.folder / "uneven.geo").write_text(
            'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1};\n'
            "MeshSize{1} = 0.05; MeshSize{2:4} = 0.3;\n")
        self.assert_refused(
            {"Mesh/File": "uneven.geo", "Effective coefficient/Conditions": "periodic"},
            naming="Conditions: the periodic faces do not pair up")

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

    def test_numbers_whose_squares_leave_double_precision(self):
        for entry, values, naming in (
                ("Material/Coefficient", ("1e-300", "1e200 * (1 + x)"), "Material/Coefficient: "),
                ("Material/Source", ("1e-200", "1e200"), "the solution is about"),
                ("Mesh/Upper corner", ("1e-100", "1e100"), "Upper corner: the width")):
            for value in values:
                with self.subTest(entry, value=value):
                    self.assert_refused(GOOD, {entry: value, "Output/Fields": "true"},
                                        naming=f"{naming}.*\n.*Choose units")
        self.assert_refused(GOOD, {"Exact solution/Value": "1e200"}, naming="Exact solution is too")

    def test_numbers_just_within_the_limits_only_scale_the_results(self):
        plain = self.solve(GOOD)
        for a, f in (1e-130, 1), (1e130, 1), (1, 1e-130), (1e130, 1e130):
            scaled = self.solve(GOOD, {"Material/Coefficient": a, "Material/Source": f})
            self.assert_close(scaled["integral"], plain["integral"] * f / a, 1e-6)
            self.assert_close(scaled["estimate"], plain["estimate"] * f / a**0.5, 1e-6)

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


class RanksWithDifferentInput(ProgramTest):
    """Each rank works in its own folder, as on machines that share no disk."""

    def launch_with(self, name, texts, entries):
        for rank, text in enumerate(texts):
            folder = self.folder / str(rank)
            folder.mkdir(exist_ok=True)
            (folder / "empty.prm").write_text("")
            (folder / name).write_text(text)
        command = [os.environ["MPIEXEC"], "-np", str(len(texts)), "sh", "-c",
                   'cd "$OMPI_COMM_WORLD_RANK" && exec "$@"', "sh",
                   *self.command("--validate", entries)]
        return subprocess.run(command, cwd=self.folder, text=True, capture_output=True, timeout=500,
                              check=False)

    def assert_refused(self, run, naming):
        self.assertEqual(run.returncode, 2, run.stderr)
        self.assertRegex(run.stderr, naming)

    def test_equal_copies_are_accepted_and_a_stale_one_is_named(self):
        entries = {"Mesh/File": "m.msh", "Boundary/Value": 0}
        run = self.launch_with("m.msh", [PIECES, PIECES], entries)
        self.assertEqual(run.returncode, 0, run.stderr)
        stale = PIECES.replace("5 6 0 0", "5 7 0 0")
        self.assert_refused(self.launch_with("m.msh", [PIECES, stale], entries),
                            "m.msh: this file is not the same")

    def test_different_entries(self):
        self.assert_refused(self.launch_with("empty.prm", ["", "set Dimension = 3"], {}),
                            "empty.prm: the ranks have read different entries")

    def test_a_script_that_gives_different_meshes(self):
        script = ('SetFactory("OpenCASCADE");\n'
                  'Rectangle(1) = {0, 0, 0, 1 + StrFind(CurrentDirectory, "/1/"), 1};\n')
        self.assert_refused(self.launch_with("m.geo", [script, script], {"Mesh/File": "m.geo"}),
                            "different meshes on different ranks")
