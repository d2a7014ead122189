"""The VTU files, as VTK's own reader sees them."""

import itertools
import json
import subprocess

from program import CELLS, ProgramTest, element

# VTK comes with the system's Python, which need not be the one that runs the tests.
READ = """
import json, sys
from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
reader, sizes = vtkXMLGenericDataObjectReader(), vtkCellSizeFilter()
reader.SetFileName(sys.argv[1])
sizes.SetInputConnection(reader.GetOutputPort())
sizes.Update()
grid = sizes.GetOutput()
arrays = [data.GetArray(k) for data in (grid.GetPointData(), grid.GetCellData())
          for k in range(data.GetNumberOfArrays())] + [grid.GetPoints().GetData()]
json.dump({a.GetName(): [a.GetTuple(i) for i in range(0, a.GetNumberOfTuples(), int(sys.argv[2]))]
           for a in arrays}, sys.stdout)
"""


class Fields(ProgramTest):
    def read(self, ranks, stride=1):
        (file,) = self.output.glob("*.vtu" if ranks == 1 else "*.pvtu")
        run = subprocess.run(["/usr/bin/python3", "-c", READ, file, str(stride)], text=True,
                             capture_output=True, check=False)
        self.assertEqual((run.returncode, run.stderr), (0, ""))
        return json.loads(run.stdout)

    def test_a_linear_solution_arrives_whole(self):
        for (dim, n), cells, ranks in itertools.product(((2, 40), (3, 2)), CELLS, (1, 2)):
            with self.subTest(dim=dim, cells=cells, ranks=ranks):
                self.solve(element(cells, 1), {
                    "Dimension": dim, "Mesh/Subdivisions": n, "Boundary/Value": "2*x - y",
                    "Solver/Tolerance": 1e-13, "Output/Fields": "true",
                    "Output/Error bound": "true"}, ranks=ranks)
                arrays = self.read(ranks)
                self.assertAlmostEqual(sum(a for a, in arrays["Area" if dim == 2 else "Volume"]), 1)
                for name in "solution", "continuous_solution":
                    for (x, y, _), (value,) in zip(arrays["position"], arrays[name], strict=True):
                        self.assertAlmostEqual(value, 2 * x - y)
                for along_x, along_y, _ in arrays["flux"]:
                    self.assertAlmostEqual(along_x, -2)
                    self.assertAlmostEqual(along_y, 1)

    def test_a_large_file_has_raw_bytes(self):
        self.solve({"Mesh/Subdivisions": 420, "Boundary/Value": "2*x - y", "Output/Fields": "true"})
        self.assertIn(b'encoding="raw"', (self.output / "solution-0000.vtu").read_bytes()[:2000])
        arrays = self.read(1, stride=1000)
        self.assertEqual(len(arrays["estimate"]), 353)
        for (x, y, _), (value,) in zip(arrays["position"], arrays["solution"], strict=True):
            self.assertAlmostEqual(value, 2 * x - y, delta=0.01)

    def test_a_rank_without_cells(self):
        self.solve({"Mesh/Subdivisions": 1, "Boundary/Value": "x", "Output/Fields": "true"},
                   ranks=3)
        self.assertEqual(len(self.read(3)["material"]), 2)
