"""The formats beside Gmsh's own, by the sizes of the parts that --validate lists."""

import re
import subprocess
import unittest

from program import ProgramTest

try:
    import mesh_writers
except ImportError:
    mesh_writers = None

STRIP = [(0, 0), (1, 0), (3, 0), (0, 1), (1, 1), (3, 1)]
CUBE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
ELL = [(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2), (2, 2)]


class MeshFileTest(ProgramTest):
    def write(self, name, text):
        (self.folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return name

    def parts(self, file, *others):
        self.last = self.launch("--validate", {"Mesh/File": file}, *others)
        if "this build has no VTK" in self.last.stderr:
            self.skipTest("this build has no VTK")
        self.assertEqual(self.last.returncode, 0, self.last.stderr)
        self.said = " ".join((self.last.stdout + self.last.stderr).split())
        found = re.findall(r"((?:region|boundary) \d.*): \w+ ([^,\s]+)", self.last.stdout)
        return {name: float(size) for name, size in found}

    def assert_has(self, parts, wanted):
        self.assertEqual({name: parts.get(name) for name in wanted}, wanted, parts)

    def assert_refused(self, file, pattern):
        run = self.launch("--validate", {"Mesh/File": file})
        self.assertEqual(run.returncode, 2, run.stderr)
        self.assertRegex(" ".join(run.stderr.split()), pattern)


@unittest.skipUnless(mesh_writers, "Python has no VTK")
class ThroughVtk(MeshFileTest):
    def saved(self, *grid):
        return mesh_writers.save_in_all_formats(mesh_writers.grid(*grid), self.folder)

    def test_polygons_keep_their_regions_and_boundaries(self):
        cells = [(3, 0, 1), (7, 0, 1, 2, 3, 4, 5), (9, 3, 2, 6, 4)]
        arrays = {"material_density": [0, 2.7, 1.2], "mat_id": [5, 0, 7]}
        for kind in (mesh_writers.model.vtkUnstructuredGrid, mesh_writers.model.vtkPolyData):
            for path in self.saved(ELL, cells, arrays, kind):
                with self.subTest(f"{kind.__name__} {path.name}"):
                    self.assertEqual(self.parts(path),
                                     {"region 0": 3, "region 7": 1, "boundary 5": 2})
                    self.assertRegex(self.said, "Passed over.*material_density")

    def test_polyhedra_meet_other_cells(self):
        faces = [(0, 1, 2, 3), (4, 5, 6, 7),
                 (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)]
        cells = [(42, 6, *(n for face in faces for n in (4, *face))), (14, 4, 5, 6, 7, 8)]
        for path in self.saved([*CUBE, (0.5, 0.5, 2.5)], cells, {"material": [1, 2]}):
            with self.subTest(path.name):
                self.assert_has(self.parts(path),
                                {"region 1": 1, "region 2": 0.5, "boundary 0 left": 1})

    def test_a_cell_array_can_be_the_coefficient(self):
        path = next(self.saved(STRIP, [(8, 0, 1, 3, 4), (8, 1, 2, 4, 5)], {"k": [1, 4]}))
        self.parts(path)
        cycle = self.solve({"Mesh/File": path, "Coefficient table/Element data": "k",
                            "Boundary/Type": "Neumann", "Boundary left/Value": 3,
                            "Boundary right/Value": 0})
        self.assert_close(cycle["outflow"]["right"], 2, 1e-7)

    def test_a_brick_of_twenty_nodes_keeps_its_curved_edge(self):
        edges = ["01", "12", "23", "30", "45", "56", "67", "74", "04", "15", "26", "37"]
        middles = [[(p + q) / 2 for p, q in zip(CUBE[int(a)], CUBE[int(b)])] for a, b in edges]
        for bulge, volume in ((0, 1), (0.3, 1.1)):
            middles[4][2] = 1 + bulge
            path = next(self.saved(CUBE + middles, [(25, *range(20))], {}))
            self.assertEqual(self.parts(path, {"Discretization/Degree": 1})["region 1"], volume)

    def test_damaged_files_are_refused(self):
        for path in self.saved(ELL, [(7, 0, 1, 2, 3, 4, 5), (9, 3, 2, 6, 4)], {}):
            if path.name in ("v42_text.vtk", "v51_binary.vtk", "mode2.vtu"):
                self.parts(path)
                path.write_bytes(path.read_bytes()[:-100])
                self.assert_refused(path, path.name)
        self.assert_refused(next(self.saved(ELL, [(5, 0, 1, 9)], {})), "cell 0 uses a point")
        self.assert_refused(self.write("a.exo", "words"), "no Exodus II")

    def test_exodus_has_blocks_and_side_sets(self):
        flat = mesh_writers.exodus(STRIP, "QUAD4",
                                   {(20, "sand"): [[1, 2, 5, 4]], (7, ""): [[2, 3, 6, 5]]},
                                   {(4, "floor"): [(1, 1), (2, 1)], (3, "joint"): [(1, 2)]})
        self.assertEqual(self.parts(self.write("flat.exo", flat)), {
            "region 20 sand": 1, "region 7": 2, "boundary 4 floor": 3, "boundary 3 joint": 1})
        solid = mesh_writers.exodus([(2 * x, 3 * y, 4 * z) for x, y, z in CUBE], "HEX8",
                                    {(1, "rock"): [list(range(1, 9))]},
                                    {(1, "lid"): [(1, 6)], (2, ""): [(1, 6), (1, 2)]})
        self.assertEqual(self.parts(self.write("solid.e", solid)),
                         {"region 1 rock": 24, "boundary 1 lid": 6, "boundary 2": 18})


class OtherFormats(MeshFileTest):
    def test_medit_has_a_region_zero(self):
        vertices = "".join(f"{x} {y} 0\n" for x, y in STRIP)
        text = (f"MeshVersionFormatted 2\n# a strip\nDimension\n2\n"
                f"Vertices 6\n{vertices}Corners 1 1\n"
                "Quadrilaterals 2\n1 2 5 4 0\n2 3 6 5 1\nEdges 1\n2 3 8\nEnd\n")
        self.assertEqual(self.parts(self.write("a.mesh", text)),
                         {"region 0": 1, "region 1": 2, "boundary 8": 2})
        self.assert_refused(self.write("a.mesh", text.replace("3 6 5", "3 7 5")), "uses vertex 7")

    def test_nastran_includes_are_read_and_local_systems_refused(self):
        def deck(system):
            return "BEGIN BULK\n" + "".join(
                f"GRID    {k:<8}{system:<8}{x:<8.1f}{y:<8.1f}0.0\n"
                for k, (x, y) in enumerate(STRIP, 1)
            ) + "CQUAD4,1,1,1,2,5,4\nINCLUDE 'more.inc'\nENDDATA\n"

        self.assert_refused(self.write("a.bdf", deck("")), "a.bdf:9: .*more.inc")
        self.write("more.inc", "CQUAD4,2,2,2,3,6,5")
        self.assert_has(self.parts(self.write("a.bdf", deck(0))), {"region 1": 1, "region 2": 2})
        self.assert_refused(self.write("a.bdf", deck(7)), "a.bdf:2: .*coordinate system 7")

    def test_a_script_has_its_scaling_factor(self):
        self.write("a.geo", 'SetFactory("OpenCASCADE");\nRectangle(1) = {0, 0, 0, 2000, 1000};\n'
                            "Physical Surface(1) = {1};\nMesh.ScalingFactor = 0.001;\n")
        self.assertEqual(self.parts("a.geo", {"Mesh/Cell size": 0.5}), {"region 1": 2})

    def test_a_step_file_in_metres_names_its_scale(self):
        self.write("a.geo", 'SetFactory("OpenCASCADE");\nRectangle(1) = {0, 0, 0, 2, 1};\n')
        subprocess.run(["gmsh", "a.geo", "-0", "-o", "a.step"], cwd=self.folder, check=True,
                       capture_output=True)
        self.assertEqual(self.parts("a.step")["region 1"], 2)
        self.assertNotIn("millimetres", self.said)
        self.write("m.step", (self.folder / "a.step").read_text().replace(".MILLI.", "$"))
        self.parts("m.step")
        self.assertRegex(self.said, "warning: .*in metres.*Scale = 1e-3")
        self.assertEqual(self.parts("m.step", {"Mesh/Scale": "1e-3"})["region 1"], 2)
        self.assertNotIn("millimetres", self.said)
