"""Parameter files with variants."""

import csv
import json
import xml.etree.ElementTree

from program import EXAMPLES, ProgramTest, sine

SMALL = {**sine(2), "Mesh/Subdivisions": 4, "Refinement/Cycles": 2}


class Study(ProgramTest):
    def runs(self, *parts, ranks=1, status=0):
        self.last = self.launch(*parts, ranks=ranks)
        self.assertEqual(self.last.returncode, status, self.last.stderr)
        return json.loads((self.output / "study.json").read_text())["runs"]

    def test_each_combination_is_a_run_of_its_own(self):
        runs = self.runs(SMALL, {"Discretization/Degree": "{0 | 1}", "Constants": "a=1, b={2|3|4}",
                                 "Material/Coefficient": "x < 0 || y < 0 ? a : b"}, ranks=2)
        self.assertEqual([run["directory"] for run in runs], [f"run-{k}" for k in range(6)])
        self.assertEqual(runs[4]["varied"], {"Constants": "b=3", "Discretization/Degree": "1"})
        with open(self.output / "study.csv") as file:
            rows = list(csv.DictReader(file))
        self.assertEqual(len(rows), 12)
        self.assertEqual(float(rows[9]["energy"]), runs[4]["cycles"][1]["errors"]["energy"])
        alone = self.solve(self.output / "run-4" / "parameters.prm", {"Output directory": "output"})
        self.assert_close(alone["integral"], runs[4]["cycles"][1]["integral"], 1e-7)

    def test_text_stays_text(self):
        formulas = ["-x^2 + 3", "x < 0.5 && y > 0.5 || x > 0.9 ? 1 : 2"]
        runs = self.runs(SMALL, {"Material/Coefficient": "{" + " | ".join(formulas) + "}"})
        self.assertEqual([run["varied"]["Material/Coefficient"] for run in runs], formulas)
        figure = xml.etree.ElementTree.parse(self.output / "study.svg").getroot()
        self.assertIn(formulas[1], "".join(figure.itertext()))
        self.assertIn(r"\&\& y", (self.output / "study.tex").read_text())
        self.assertIn("\"'-x^2 + 3\"", (self.output / "study.csv").read_text())

    def test_all_are_checked_first(self):
        for entries, cause in (
                ({"Discretization/Degree": "{0 | 99}"}, "Discretization/Degree = 99"),
                ({"Material/Coefficient": "{1 | x - 0.5}"}, "Coefficient = x - 0.5"),
                ({"Discretization/Degree": "{0 | 1"}, "not closed"),
                ({"Output directory": "{a | b}"}, "cannot have variants"),
                ({"Material/Source": "{1|2}" * 10}, "more than 1,000 runs")):
            result = self.launch(SMALL, entries)
            self.assertEqual(result.returncode, 2)
            self.assertIn(cause, result.stderr)
            self.assertFalse(self.output.exists())

    def test_the_others_go_on(self):
        runs = self.runs(SMALL, {"Solver/Maximum steps": "{1 | 50}"}, status=3)
        self.assertEqual([run["status"] for run in runs], ["not converged", "solved"])
        self.assertIn("run-0", self.last.stderr)

    def test_the_paper(self):
        short = {"Output directory": "output", "Refinement/Cycles": 2}
        for number in range(1, 6):
            runs = self.runs(EXAMPLES / "paper" / f"example{number}.prm", short)
            self.assertEqual(len(runs), 5 if number == 5 else 2)
            self.assertEqual([run["warnings"] for run in runs], [[]] * len(runs))
        self.solve(EXAMPLES / "paper" / "example5.prm", short, {"Constants": "eps=1"})
