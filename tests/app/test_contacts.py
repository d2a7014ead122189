"""Contact resistances, the values of named parts, and wells that follow the coefficient."""

import itertools

from program import CELLS, ProgramTest

FAMILIES = (*CELLS, "polytopes")
LAYERS = {"Mesh/Subdivisions": 4, "Material/Coefficient": "x < 0.5 ? 2 : 5",
          "Boundary left/Value": 1, "Boundary right/Value": 0,
          "Boundary joint/Where": "abs(x - 0.5) < 1e-9", "Boundary joint/Type": "contact"}


class Contacts(ProgramTest):
    def test_resistances_add_up(self):
        for i, (dim, cells, resistance) in enumerate(itertools.product((2, 3), FAMILIES, (0, 0.4))):
            cycles = self.cycles(LAYERS, {
                "Dimension": dim, "Mesh/Cells": cells, "Discretization/Degree": i // 2 % 3,
                "Boundary joint/Resistance": resistance, "Output/Error bound": "true",
                "Refinement/Cycles": 4 - dim}, ranks=1 + i % 3)
            wanted = 1 / (0.25 + 0.1 + resistance)
            for cycle in cycles:
                self.assert_close(cycle["outflow"]["right"], wanted, 1e-6)
                self.assert_close(cycle["outflow"]["joint"], wanted, 1e-6)
                low, high = cycle["outflow_bounds"]
                self.assertTrue(0.999 * wanted < low <= wanted <= high < 1.001 * wanted)

    def test_adaptive_bounds_close_in(self):
        """A contact across half the box, where the flow goes round its tip."""
        lows, highs = [], []
        for cells, ranks in zip(FAMILIES, (2, 3, 1)):
            cycle = self.solve(LAYERS, {
                "Mesh/Cells": cells, "Boundary joint/Where": "abs(x - 0.5) < 1e-9 && y < 0.5",
                "Boundary joint/Resistance": 2, "Discretization/Degree": 1,
                "Refinement/Strategy": "adaptive", "Refinement/Target error": 0.03,
                "Refinement/Maximum unknowns": 20000}, ranks=ranks)
            low, high = cycle["outflow_bounds"]
            self.assert_close(low, high, 0.005)
            lows.append(low)
            highs.append(high)
        self.assertLessEqual(max(lows), min(highs))

    def test_values_of_named_parts(self):
        cycle = self.solve({
            "Mesh/Subdivisions": 4, "Discretization/Degree": 1, "Boundary left/Value": 1,
            "Boundary right/Value": 3, "Boundary top/Type": "Neumann", "Boundary top/Value": 0,
            "Output/Error bound": "true"})
        for name, wanted in ("minimum", 1), ("maximum", 3), ("mean", 2):
            self.assert_close(cycle["boundary_values"]["top"][name], wanted, 1e-6)

    def test_a_well_shares_its_rate_by_the_coefficient(self):
        """With layers that hardly touch, each carries its own share to its own outlet."""
        for cells in FAMILIES:
            cycle = self.solve({
                "Dimension": 3, "Mesh/Cells": cells, "Mesh/Subdivisions": 4,
                "Material/Coefficient": "z < 0.5 ? 1 : 3", "Point source w/Rate": 8,
                "Point source w/Position": "0.3, 0.4, 0; 0.3, 0.4, 1",
                "Point source w/Distribution": "by coefficient",
                "Boundary low/Where": "x > 0.999 && z < 0.5", "Boundary low/Value": 0,
                "Boundary high/Where": "x > 0.999 && z > 0.5", "Boundary high/Value": 0})
            self.assert_close(cycle["outflow"]["low"], 2, 0.03)
            self.assert_close(cycle["outflow"]["high"], 6, 0.01)
