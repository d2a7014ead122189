"""What users stored with each release still runs, and gives that release's numbers.

A folder of tests/released holds files as a release had or wrote them. They are never edited.
"""

import json

from program import EXAMPLES, ProgramTest

RELEASES = sorted((EXAMPLES.parent / "tests" / "released").glob("version-*"))
# Each version of Gmsh makes its own mesh. The releases marked Fichera's cells by an estimate that
# missed most of the singular source.
OTHER_MESH = ("annulus", "part", "fichera")
SHORT = {"Output directory": "output", "Refinement/Cycles": 2}


class Released(ProgramTest):
    def test_parameter_files(self):
        self.assertTrue(RELEASES)
        for release in RELEASES:
            files = sorted(release.glob("*/*.prm"))
            self.assertTrue(files)
            results = json.loads((release / "results.json").read_text())
            for file in files:
                with self.subTest(file=str(file)):
                    cycle, wanted = self.solve(file, SHORT), results[file.stem]
                    self.assertLessEqual(set(wanted["keys"]), set(cycle))
                    if file.stem in OTHER_MESH:
                        self.assert_close(cycle["integral"], wanted["integral"], 0.02)
                        continue
                    self.assertEqual(cycle["unknowns"], wanted["unknowns"])
                    self.assert_close(cycle["estimate"], wanted["estimate"], 1e-5)
                    size = cycle["measure"] + abs(wanted["integral"])
                    self.assertAlmostEqual(cycle["integral"], wanted["integral"], delta=1e-6 * size)

    def test_studies(self):
        files = [file for release in RELEASES for file in release.glob("prm/paper/*.prm")]
        self.assertTrue(files)
        for file in files:
            with self.subTest(file=str(file)):
                result = self.launch(file, "--validate")
                self.assertEqual(result.returncode, 0, result.stderr)
