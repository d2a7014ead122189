"""Curved domains, CAD files and other programs' meshes."""

import itertools
import math
import subprocess

from program import EXAMPLES, ProgramTest

MODELS = EXAMPLES.parent / "tests" / "data"
ANNULUS, INCLUSION, SHELL = EXAMPLES / "annulus.prm", MODELS / "inclusion.prm", MODELS / "shell.prm"
QUADRILATERALS = "Mesh.RecombineAll = 1; Mesh.RecombinationAlgorithm = 3;"
OUTFLOW = 2 * math.pi / math.log(2)
HERE = {"Output directory": "output", "Solver/Tolerance": 1e-11}


def degree(number, space="RT"):
    return {"Discretization/Degree": number, "Discretization/Gradient space": space}


class CurvedTest(ProgramTest):
    def model(self, problem, more):
        file = self.folder / "model.geo"
        file.write_text(f'Include "{problem.with_suffix(".geo")}";\n{more}\n')
        return {"Mesh/File": file}

    def saved(self, problem, more, name):
        """What Gmsh writes of a model."""
        script = self.model(problem, f'{more} Save "{name}";')["Mesh/File"]
        subprocess.run(["gmsh", script, "-"], check=True, capture_output=True)
        return {"Mesh/File": self.folder / name}

    def assert_order(self, wanted, *parts, ranks=1):
        cycles = self.cycles(HERE, {"Refinement/Cycles": 3}, *parts, ranks=ranks)
        order = math.log2(cycles[-2]["errors"]["energy"] / cycles[-1]["errors"]["energy"])
        self.assertGreater(order, wanted - 0.2)
        self.assertLess(cycles[-1]["imbalance"], 1e-7)
        self.assertEqual(self.summary()["warnings"], [])
        return cycles


class Orders(CurvedTest):
    def test_in_the_plane(self):
        for problem, more in itertools.product((ANNULUS, INCLUSION), ("", QUADRILATERALS)):
            elements = [(k, "RT") for k in range(4)] + [(k, "BDM") for k in (0, 1) if not more]
            for k, space in elements:
                with self.subTest(problem=problem.stem, more=more, degree=k, space=space):
                    case = problem, self.model(problem, more), degree(k, space)
                    steps = self.assert_order(k + 1 + (space == "BDM"), *case)[-1]["steps"]
                    straight = self.steps(HERE, *case, {"Mesh/Geometry degree": 1,
                                                        "Refinement/Cycles": 3})
                    self.assertLessEqual(steps, straight[-1] + 3)

    def test_on_the_shell(self):
        for k in 0, 1, 2:
            with self.subTest(degree=k):
                self.assert_order(k + 1, SHELL, degree(k), ranks=2)
                if k > 0:
                    self.assert_order(k + 1, SHELL, degree(k),
                                      {"Mesh/File": MODELS / "shell_of_hexahedra.geo"})

    def test_on_the_disk(self):
        disk = {"Mesh/Shape": "disk", "Mesh/Initial refinements": 1, "Boundary/Value": 0,
                "Material/Source": "16*(x^2 + y^2)", "Exact solution/Value": "1 - (x^2 + y^2)^2",
                "Exact solution/Gradient": "-4*x*(x^2 + y^2); -4*y*(x^2 + y^2)"}
        for cells, k in itertools.product(("simplices", "hypercubes"), (1, 3)):
            with self.subTest(cells=cells, degree=k):
                self.assert_order(k + 1, disk, degree(k), {"Mesh/Cells": cells})

    def test_outflow_to_seven_digits(self):
        cycle = self.solve(ANNULUS, HERE, degree(3), {"Refinement/Cycles": 2})
        self.assertLess(cycle["unknowns"], 20000)
        self.assert_close(cycle["outflow"]["outer"], OUTFLOW, 5e-8)


class Features(CurvedTest):
    def test_adaptive_on_several_ranks_with_every_solver(self):
        for more, solver in itertools.product(("", QUADRILATERALS), ("auto", "ML", "geometric")):
            cycle = self.solve(ANNULUS, HERE, self.model(ANNULUS, more), {
                "Refinement/Strategy": "adaptive", "Refinement/Cycles": 8,
                "Solver/Auxiliary solver": solver}, ranks=3)
            self.assert_close(cycle["outflow"]["outer"], OUTFLOW, 1e-5)

    def test_a_probe_beyond_the_chord_is_found(self):
        points = [(1.999 * math.cos(t), 1.999 * math.sin(t)) for t in (0.1, 0.2, 2)]
        cycle = self.solve(ANNULUS, HERE, {
            "Refinement/Cycles": 1,
            "Output/Probe points": "; ".join(f"{x}, {y}" for x, y in points)})
        for value in cycle["probes"] + cycle["point_values"]:
            self.assertAlmostEqual(value, math.log2(2 / 1.999), delta=5e-4)

    def test_a_thin_ring_of_few_cells_stays_valid(self):
        (self.folder / "thin.geo").write_text(
            ANNULUS.with_suffix(".geo").read_text().replace("0, 0, 0, 1}", "0, 0, 0, 1.9}"))
        cycle = self.solve(ANNULUS, HERE, {"Mesh/File": self.folder / "thin.geo",
                                           "Refinement/Cycles": 4})
        self.assert_close(cycle["outflow"]["outer"], 2 * math.pi / math.log(2 / 1.9), 1e-5)

    def test_inflow_that_balances_on_the_true_shape_is_accepted(self):
        for k in 0, 2:
            cycle = self.solve(degree(k), {
                "Mesh/File": ANNULUS.with_suffix(".geo"), "Boundary inner/Type": "Neumann",
                "Boundary outer/Type": "Neumann",
                "Boundary inner/Value": 2, "Boundary outer/Value": -1,
                "Mesh/Geometry degree": k + 2}, ranks=k + 1)
            self.assert_close(cycle["outflow"]["outer"], 4 * math.pi, 1e-3 if k == 0 else 1e-6)


class Files(CurvedTest):
    def test_cells_of_high_order(self):
        for more, version in itertools.product(("", QUADRILATERALS), (2.2, 4.1)):
            mesh = self.saved(ANNULUS, f"{more} Mesh 2; SetOrder 4; "
                              f"Mesh.MshFileVersion = {version};", "high.msh")
            cycle = self.solve(ANNULUS, HERE, mesh)
            self.assert_close(cycle["outflow"]["outer"], OUTFLOW, 1e-5)

    def test_cad_in_millimetres(self):
        for name in "shell.step", "shell.brep":
            entries = {**self.saved(SHELL, "", name), "Mesh/Scale": 1e-3, "Mesh/Cell size": 7e-4,
                       "Boundary/Value": "x", **degree(2)}
            self.assert_close(self.solve(entries)["measure"], 28e-9 * math.pi / 3, 1e-3)
            printed = self.launch("--validate", entries).stdout
            self.assertRegex(printed, r"(?si)bounding box.*0\.002")

    def test_other_formats_keep_their_regions(self):
        def outflow(mesh):
            return self.solve(mesh, {
                "Material 1/Coefficient": 10, "Boundary a/Where": "x < -0.999",
                "Boundary a/Value": 1, "Boundary b/Where": "x > 0.999", "Boundary b/Value": 0,
            })["outflow"]["b"]

        more = "Mesh 2; Mesh.SaveElementTagType = 2;"
        wanted = outflow(self.saved(INCLUSION, more, "plain.msh"))
        for extension in "unv", "vtk", "mesh", "bdf":
            with self.subTest(extension):
                mesh = self.saved(INCLUSION, more, f"m.{extension}")
                (self.folder / f"m.{extension}.opt").write_text('Printf("x") > "ran";\n')
                self.assert_close(outflow(mesh), wanted, 1e-4)
                self.assertFalse((self.folder / "ran").exists())

    def test_element_data_gives_the_coefficient(self):
        (self.folder / "two.msh").write_text(
            "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n6\n1 0 0 0\n2 1 0 0\n3 2 0 0\n"
            "4 0 1 0\n5 1 1 0\n6 2 1 0\n$EndNodes\n$Elements\n2\n7 3 2 1 1 1 2 5 4\n"
            '3 3 2 1 1 2 3 6 5\n$EndElements\n$ElementData\n1\n"k"\n1\n0\n3\n0\n1\n2\n3 4\n7 1\n'
            "$EndElementData\n")
        for cells in "simplices", "hypercubes":
            cycle = self.solve({
                "Mesh/File": "two.msh", "Mesh/Cells": cells, "Refinement/Cycles": 2,
                "Coefficient table/Element data": "k", "Output/Probe points": "1, 0.5",
                "Boundary a/Where": "x < 1e-9", "Boundary a/Value": 1,
                "Boundary b/Where": "x > 2 - 1e-9", "Boundary b/Value": 0}, ranks=2)
            self.assert_close(cycle["outflow"]["b"], 0.8, 1e-7)
            self.assert_close(cycle["point_values"][0], 0.2, 1e-6)

    def test_a_script_under_another_name_is_not_run(self):
        for extension in "step", "brep", "unv", "vtk", "mesh", "bdf":
            (self.folder / f"m.{extension}").write_text(f'Printf("x") > "{self.folder}/ran";\n')
            run = self.launch({"Mesh/File": f"m.{extension}", "Boundary/Value": 0})
            self.assertEqual(run.returncode, 2, run.stderr)
            self.assertFalse((self.folder / "ran").exists())
