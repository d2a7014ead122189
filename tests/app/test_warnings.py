"""Each warning comes when it should and goes with its cure, and a run's end is reported truly."""

import math
import signal
import subprocess
import time

from program import EXAMPLES, ProgramTest, element, sine

LONG = {"Mesh/Subdivisions": 64, "Refinement/Cycles": 99999, "Refinement/Strategy": "adaptive",
        "Refinement/Bulk fraction": 0.001}
TWO_MATERIALS = """SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {1, 0, 0, 1, 1}; Coherence;
Physical Surface("sand") = {1}; Physical Surface("clay") = {2};
"""


class Warnings(ProgramTest):
    def assert_cured(self, cause, problem, *cures):
        self.solve(problem)
        self.assertEqual(len(self.summary()["warnings"]), 1, self.last.stderr)
        self.assertIn(cause, self.summary()["warnings"][0])
        self.assertIn(cause, self.last.stderr)
        for cure in cures:
            self.solve(problem, cure)
            self.assertEqual(self.summary()["warnings"], [], cure)

    def test_table_that_the_mesh_does_not_resolve(self):
        (self.folder / "k").write_text("1 2 3 4 5 6 7 8 " * 8)
        self.assert_cured("Mesh/Subdivisions = 8, 8", {
            "Coefficient table/Files": "k", "Coefficient table/Grid size": "8, 8",
            "Boundary/Value": "x"}, {"Mesh/Subdivisions": 8}, {"Refinement/Cycles": 4})

    def test_a_small_source_is_seen(self):
        cycle = self.solve({"Mesh/Subdivisions": 8, "Boundary/Value": 0,
                            "Material/Source": "(x - 0.5)^2 + (y - 0.5)^2 < 0.01^2"})
        self.assert_close(sum(cycle["outflow"].values()), math.pi * 1e-4, 0.01)
        self.assertEqual(self.summary()["warnings"], [])

    def test_sources_out_of_balance(self):
        disc = "((x - {})^2 + (y - 0.5)^2 < 0.03^2)"
        result = self.launch({"Mesh/Subdivisions": 16, "Material/Source":
                              f"100*{disc.format(0.25)} - 50*{disc.format(0.75)}"})
        self.assertEqual(result.returncode, 2)
        self.assertIn("no Dirichlet or Robin boundary", result.stderr)

    def test_forgotten_material(self):
        (self.folder / "a.geo").write_text(TWO_MATERIALS)
        self.assert_cured('"clay"', {
            "Mesh/File": "a.geo", "Material sand/Coefficient": 5, "Boundary/Value": "x"},
            {"Material clay/Coefficient": 1}, {"Material/Coefficient": 1})

    def test_locking(self):
        self.assert_cured("locks", {
            "Mesh/Subdivisions": 32, "Material/Coefficient": "1; 1e-4", "Boundary/Value": 0,
            "Material/Source": "1.0001*pi^2*sin(pi*x)*sin(pi*y)"},
            element("hypercubes", 0), element("simplices", 1), element("simplices", 0, "BDM"))

    def test_error_of_the_solver(self):
        self.assert_cured("Solver/Tolerance = 1e-12", {
            **sine(2), "Discretization/Degree": 3, "Mesh/Subdivisions": 64,
            "Refinement/Cycles": 3},
            {"Solver/Tolerance": 1e-12})

    def test_probe_on_the_true_circle(self):
        cycle = self.solve(element("simplices", 1), {
            "Mesh/Shape": "disk", "Mesh/Subdivisions": 8, "Boundary/Value": "x",
            "Mesh/Geometry degree": 1, "Output/Probe points": "cos(0.3), sin(0.3)"})
        self.assert_close(cycle["probes"][0], 0.955336, 0.005)
        self.assertIn("nearest point", self.last.stdout)

    def test_examples_get_none(self):
        for path in EXAMPLES.glob("*.prm"):
            one_run = {"Discretization/Degree": 1} if path.stem == "voronoi" else {}
            self.solve(path, one_run, {"Output directory": "output"})
            self.assertEqual(self.summary()["warnings"], [], path.name)


class Ends(ProgramTest):
    def start(self, ranks=1):
        run = subprocess.Popen(self.command(sine(2), LONG, ranks=ranks), cwd=self.folder,
                               stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self.addCleanup(run.wait)
        self.addCleanup(run.terminate)
        while not (self.output / "summary.json").exists():
            self.assertIsNone(run.poll())
            time.sleep(0.02)
        return run

    def test_one_run_to_a_folder(self):
        first = self.start()
        second = self.launch(sine(2))
        self.assertEqual(second.returncode, 2)
        self.assertIn("another run", second.stderr)
        first.kill()
        first.wait()
        self.solve(sine(2))

    def test_interrupted(self):
        for number, ranks in ((signal.SIGINT, 1), (signal.SIGTERM, 1), (signal.SIGTERM, 2)):
            run = self.start(ranks)
            run.send_signal(number)
            self.assertNotEqual(run.wait(), 0)
            self.assertEqual(self.summary()["status"], "interrupted")
            self.assertTrue(self.summary()["cycles"])
            (self.output / "summary.json").unlink()

    def test_a_library_that_exits(self):
        (self.folder / "ml.xml").write_text(
            '<ParameterList><Parameter name="aggregation: type" type="string" value="METIS"/>'
            "</ParameterList>")
        problem = sine(2), {"Mesh/Subdivisions": 101}
        self.solve(*problem)
        result = self.launch(*problem, {"Solver/AMG settings": "ml.xml"})
        if result.returncode == 0:  # some builds of Trilinos have METIS
            self.assertIn("The results are in", result.stdout)
        else:
            self.assertIn("METIS", result.stderr)
            self.assertEqual(self.summary()["status"], "failed")

    def test_many_start_together(self):
        for _ in range(5):
            runs = [subprocess.Popen(self.command("--version"), stdout=subprocess.DEVNULL)
                    for _ in range(8)]
            self.assertEqual([run.wait() for run in runs], [0] * 8)
