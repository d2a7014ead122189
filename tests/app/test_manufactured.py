"""Data that follow from the formula of u, and the norms of its error."""

import math

from program import CELLS, EXAMPLES, ProgramTest, element, sine

SHARP = {"Solver/Tolerance": 1e-13}
TENSOR = "2 + x; y/2; y/2; 1 + x*y"


def manufactured(u, **entries):
    return {"Exact solution/Value": u, "Exact solution/Manufactured": "true", **entries}


def order(cycles, key):
    before, last = cycles[-2:]
    return math.log(before["errors"][key] / last["errors"][key], before["h"] / last["h"])


class Manufactured(ProgramTest):
    def test_the_data_are_those_derived_by_hand(self):
        common = {"Material/Coefficient": TENSOR, "Mesh/Subdivisions": 3,
                  "Boundary top/Type": "Neumann", "Boundary right/Type": "Robin",
                  "Boundary right/Robin coefficient": "1 + y"}
        # u = x^2 y has the flow A grad u = (fx, fy).
        by_hand = {"Definitions": "u=x^2*y, fx=(2+x)*2*x*y + x^2*y/2, fy=x*y^2 + (1+x*y)*x^2",
                   "Material/Source": "-(4*y + 7*x*y + x^3)", "Boundary/Value": "u",
                   "Boundary top/Value": "fy", "Boundary right/Value": "fx*nx + fy*ny + (1+y)*u",
                   "Exact solution/Value": "u", "Exact solution/Gradient": "2*x*y; x^2"}
        wanted = self.solve(common, SHARP, by_hand)
        found = self.solve(common, SHARP, manufactured("x^2*y"), ranks=2)
        self.assertEqual(self.summary()["warnings"], [])
        for key in ("l2", "energy", "discrete_energy", "face_l2", "normal_flux", "maximum"):
            self.assert_close(found["errors"][key], wanted["errors"][key], 1e-9)
        again = self.solve(self.output / "parameters.prm")
        self.assert_close(again["integral"], wanted["integral"], 1e-9)

    def test_curved_neumann_and_robin_faces_keep_the_order(self):
        for kind in ("Neumann", "Robin"):
            cycles = self.cycles(SHARP, manufactured("sin(x) * exp(y/2)"), {
                "Mesh/Shape": "disk", "Mesh/Subdivisions": 2, "Refinement/Cycles": 3,
                "Discretization/Degree": 2, "Material/Coefficient": "3 + x; y/2; y/2; 2",
                "Boundary/Type": kind, "Boundary/Robin coefficient": "1" * (kind == "Robin")})
            self.assertGreater(min(order(cycles, "l2"), order(cycles, "energy")), 2.85)

    def test_a_piecewise_solution_that_fits_is_reproduced(self):
        for cells in CELLS:
            for dim in (2, 3):
                errors = self.solve(SHARP, element(cells, 1), {
                    "Dimension": dim, "Mesh/Subdivisions": 2, "Output/Error bound": "true",
                    "Material/Coefficient": "x < 0.5 ? 1 : 10", "Boundary sides/Type": "Neumann",
                    "Boundary sides/Where": "ny > 0.9 || nx > 0.9"},
                    manufactured("y + (x < 0.5 ? x : 0.45 + x/10)"))["errors"]
                self.assertEqual(self.summary()["warnings"], [])
                self.assertLess(max(errors.values()), 1e-9)

    def test_each_material_has_its_own_source(self):
        inclusion = EXAMPLES.parent / "tests" / "data" / "inclusion.prm"
        entries = {"Exact solution/Manufactured": "true", "Discretization/Degree": 1,
                   "Material inclusion/Coefficient": "10 * (2 + x)", "Refinement/Cycles": 2,
                   "Material matrix/Coefficient": "2 + x"}
        self.assertGreater(order(self.cycles(inclusion, entries), "l2"), 1.8)
        self.assertEqual(self.summary()["warnings"], [])
        self.solve(inclusion, entries, {"Material inclusion/Coefficient": "9 * (2 + x)"})
        self.assertRegex(self.last.stderr, r"do not fit together.*\(A grad u\).n jumps")

    def test_a_solution_that_does_not_fit_gets_a_warning(self):
        for entries, words in (
                (manufactured("x", **{"Material/Coefficient": "x < 0.3 ? 1 : 2"}),
                 "(A grad u).n jumps from"),
                (manufactured("x < 0.5 ? 1 : 2"), "u jumps from"),
                (manufactured("x", **{"Boundary left, right/Type": "periodic"}), "not periodic"),
                (manufactured("x^2", **{"Material/Source": 2}), "needs the source -2"),
                (manufactured("1 + cos(pi*x)", **{"Boundary/Type": "Neumann"}), "the mean 1")):
            self.solve({"Mesh/Subdivisions": 4}, entries)
            self.assertIn(words, " ".join(self.summary()["warnings"]))

    def test_bad_input(self):
        for entries, words in (
                ({"Exact solution/Manufactured": "true"}, "no Value"),
                ({"Material/Source": "nx"}, "normal of the boundary"),
                ({"Definitions": "a=nx", "Material/Source": "a"}, "normal of the boundary"),
                ({"Constants": "r=x"}, "Definitions"),
                ({"Definitions": "a=b, b=a"}, "unknown name"),
                ({"Definitions": "a=x", "Constants": "a=1"}, "defined twice"),
                ({"Output/Table columns": "h, enrgy"}, "nearest is energy")):
            result = self.launch(entries)
            self.assertEqual(result.returncode, 2)
            self.assertIn(words, result.stderr)

    def test_a_constant_named_nx_stays_the_users(self):
        cycle = self.solve({"Constants": "nx=3", "Mesh/Subdivisions": "nx", "Boundary/Value": "nx"})
        self.assert_close(cycle["integral"], 3, 1e-9)


class Norms(ProgramTest):
    def test_the_normal_flux_is_that_of_step_61(self):
        published = ([3.554e-1, 1.780e-1], [1.802e-2, 4.512e-3], [5.982e-4, 7.487e-5])
        for degree, wanted in enumerate(published):
            cycles = self.cycles(sine(2), SHARP, element("hypercubes", degree),
                                 {"Mesh/Subdivisions": 8, "Refinement/Cycles": 2})
            for cycle, value in zip(cycles, wanted):
                self.assert_close(cycle["errors"]["normal_flux"], value, 5e-3)

    def test_the_norms_of_a_known_difference(self):
        # The solution is x + y, and the "exact" one differs from it by e = x.
        for cells, dim in ((cells, dim) for cells in CELLS for dim in (2, 3)):
            cycle = self.solve(SHARP, element(cells, 1), {
                "Dimension": dim, "Mesh/Subdivisions": 2, "Material/Coefficient": 4,
                "Boundary/Value": "x + y", "Exact solution/Value": "2*x + y",
                "Boundary right/Type": "Robin", "Boundary right/Robin coefficient": 5,
                "Boundary right/Value": "4 + 5*(x + y)",
                "Output/Table columns": "continuous_l2"}, ranks=dim - 1)
            errors = cycle["errors"]
            self.assert_close(cycle["h"], math.sqrt(dim) / 2, 1e-12)
            self.assert_close(cycle["energy"], math.sqrt(8), 1e-9)
            self.assert_close(errors["discrete_energy"], math.sqrt(4 + 5), 1e-9)
            self.assert_close(errors["continuous_l2"], math.sqrt(1 / 3), 1e-9)
            self.assertTrue(0.9 < errors["maximum"] < 1)
            if cells == "hypercubes":  # the faces lie at 0, 1/2, 1/2 and 1 along each axis
                squares = 1.5 + (dim - 1) * 4 / 3
                self.assert_close(errors["face_l2"], math.sqrt(cycle["h"] * squares), 1e-9)
                self.assert_close(errors["normal_flux"], math.sqrt(2 * 16), 1e-9)

    def test_the_discrete_energy_is_the_energy_error_where_projections_commute(self):
        # The weak gradient of Q_h u is the projection of grad u, which here is grad u itself.
        errors = self.solve(SHARP, element("simplices", 0), {
            "Mesh/Subdivisions": 3, "Material/Coefficient": TENSOR, "Boundary/Value": 0,
            "Material/Source": 1, "Exact solution/Value": "x^2 + y^2 - x",
            "Discretization/Quadrature degree": 4})["errors"]
        self.assert_close(errors["discrete_energy"], errors["energy"], 1e-9)
