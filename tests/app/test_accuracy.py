"""Errors and fluxes against an independent computation, and the orders of convergence."""

import math

from program import ProgramTest, element, sine

EXACT = {"Discretization/Quadrature degree": 12, "Solver/Tolerance": 1e-12}

# dimension, cells, space, degree: unknowns, l2, projected_l2, energy
SINE = {
    (2, "simplices", "RT", 0): (208, 6.517391e-02, 2.231182e-03, 2.516432e-01),
    (2, "simplices", "RT", 1): (416, 4.951616e-03, 1.064394e-04, 1.399717e-02),
    (2, "simplices", "RT", 2): (624, 2.747022e-04, 3.309225e-06, 6.113547e-04),
    (2, "simplices", "RT", 3): (832, 1.199941e-05, 1.002224e-07, 2.107666e-05),
    (2, "simplices", "BDM", 0): (416, 6.566930e-02, 8.354418e-03, 4.779520e-02),
    (2, "simplices", "BDM", 1): (624, 4.950775e-03, 5.481830e-05, 1.881929e-03),
    (2, "simplices", "BDM", 2): (832, 2.746832e-04, 7.197213e-07, 7.560317e-05),
    (2, "hypercubes", "RT", 0): (144, 7.994583e-02, 6.294160e-03, 2.530835e-01),
    (2, "hypercubes", "RT", 1): (288, 4.054915e-03, 1.655666e-05, 1.276225e-02),
    (2, "hypercubes", "RT", 2): (432, 1.346287e-04, 2.251476e-07, 4.233095e-04),
    (3, "simplices", "RT", 0): (864, 9.586397e-02, 3.146439e-03, 4.949578e-01),
    (3, "simplices", "RT", 1): (2592, 1.725840e-02, 6.420969e-04, 7.449481e-02),
    (3, "simplices", "RT", 2): (5184, 2.442251e-03, 6.873129e-05, 8.758856e-03),
    (3, "simplices", "BDM", 0): (2592, 9.867712e-02, 2.360452e-02, 1.873094e-01),
    (3, "simplices", "BDM", 1): (5184, 1.727173e-02, 9.341583e-04, 1.908133e-02),
    (3, "hypercubes", "RT", 0): (240, 1.349621e-01, 1.628701e-02, 6.112953e-01),
    (3, "hypercubes", "RT", 1): (960, 1.395177e-02, 1.917639e-04, 6.221444e-02),
    (3, "hypercubes", "RT", 2): (2160, 9.276268e-04, 5.989519e-06, 4.128224e-03),
}

MIXED_PROBLEM = {
    "Mesh/Upper corner": "2, 1",
    "Mesh/Subdivisions": "8, 4",
    "Material/Coefficient": "2+x; y/2; y/2; 1+x*y",
    "Material/Source": "1 + x*y",
    "Boundary left/Value": "y^2",
    "Boundary right/Type": "Robin",
    "Boundary right/Value": 1,
    "Boundary right/Robin coefficient": 3,
    "Boundary top/Type": "Neumann",
    "Boundary top/Value": "x",
}

# cells, space, degree: integral, outflow left, outflow right
MIXED = {
    ("simplices", "RT", 0): (2.032426e00, 2.869952e00, 2.130048e00),
    ("simplices", "RT", 1): (2.008537e00, 2.872048e00, 2.127952e00),
    ("simplices", "BDM", 0): (2.008145e00, 2.873931e00, 2.126069e00),
    ("simplices", "BDM", 1): (2.007904e00, 2.872491e00, 2.127509e00),
    ("hypercubes", "RT", 0): (2.011026e00, 2.873287e00, 2.126713e00),
    ("hypercubes", "RT", 1): (2.008102e00, 2.872352e00, 2.127648e00),
}

# The tables of deal.II's step-61, whose coarser quadrature moves the third digit: l2, flux_l2
STEP_61 = {
    0: ([1.587e-1, 8.000e-2, 4.006e-2, 2.004e-2], [5.113e-1, 2.529e-1, 1.260e-1, 6.297e-2]),
    1: ([1.613e-2, 4.056e-3, 1.015e-3, 2.540e-4], [5.093e-2, 1.276e-2, 3.191e-3, 7.979e-4]),
    2: ([1.072e-3, 1.347e-4, 1.685e-5, 2.107e-6], [3.375e-3, 4.233e-4, 5.295e-5, 6.620e-6]),
}


class Accuracy(ProgramTest):
    def test_sine_to_five_digits(self):
        for (dim, cells, space, degree), (unknowns, l2, projected, energy) in SINE.items():
            with self.subTest(dim=dim, cells=cells, space=space, degree=degree):
                case = (
                    sine(dim),
                    element(cells, degree, space),
                    {"Mesh/Subdivisions": 16 // 2 ** (dim - 1)},
                )
                cycle = self.solve(*case, EXACT)
                self.assertEqual(cycle["unknowns"], unknowns)
                wanted = {"l2": l2, "projected_l2": projected, "energy": energy, "flux_l2": energy}
                for name, value in wanted.items():
                    self.assert_close(cycle["errors"][name], value, 1e-5)
                automatic = self.solve(*case)["errors"]
                self.assert_close(automatic["l2"], l2, 0.02)
                self.assert_close(automatic["energy"], energy, 0.02)

    def test_mixed_conditions_to_five_digits(self):
        for (cells, space, degree), (integral, left, right) in MIXED.items():
            for system in "reduced", "full":
                with self.subTest(cells=cells, space=space, degree=degree, system=system):
                    cycle = self.solve(
                        MIXED_PROBLEM,
                        element(cells, degree, space),
                        EXACT,
                        {"Solver/System": system},
                    )
                    self.assert_close(cycle["integral"], integral, 1e-6)
                    self.assert_close(cycle["outflow"]["left"], left, 1e-6)
                    self.assert_close(cycle["outflow"]["right"], right, 1e-6)
                    self.assert_close(cycle["outflow"]["top"], -2, 1e-9)

    def test_step_61(self):
        for degree, (l2, flux) in STEP_61.items():
            cycles = self.cycles(
                sine(2),
                element("hypercubes", degree),
                EXACT,
                {"Mesh/Subdivisions": 4, "Refinement/Cycles": 4},
            )
            for cycle, wanted_l2, wanted_flux in zip(cycles, l2, flux, strict=True):
                self.assert_close(cycle["errors"]["l2"], wanted_l2, 0.01)
                self.assert_close(cycle["errors"]["flux_l2"], wanted_flux, 0.02)

    def test_orders_of_error_and_estimate(self):
        families = ("simplices", "RT", 1), ("simplices", "BDM", 2), ("hypercubes", "RT", 1)
        for dim, degrees in (2, (0, 1, 3, 6)), (3, (0, 2, 4)):
            for degree in degrees:
                for cells, space, gain in families:
                    with self.subTest(dim=dim, cells=cells, space=space, degree=degree):
                        coarse, fine = self.cycles(
                            sine(dim),
                            element(cells, degree, space),
                            {"Solver/Tolerance": 1e-14},
                            {"Mesh/Subdivisions": 8 if degree == 0 else 3, "Refinement/Cycles": 2},
                        )
                        order = math.log2(coarse["errors"]["energy"] / fine["errors"]["energy"])
                        self.assertAlmostEqual(order, degree + gain, delta=0.25)
                        order = math.log2(coarse["estimate"] / fine["estimate"])
                        self.assertAlmostEqual(order, degree + gain, delta=0.35)
