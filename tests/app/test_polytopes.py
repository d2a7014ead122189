"""Polynomial gradients, on polygons and polyhedra and on the other cells."""

import itertools
import math
import xml.etree.ElementTree as ElementTree

from program import CELLS, DATA, EXAMPLES, ProgramTest, needs_data, sine

EXACT = {"Discretization/Quadrature degree": 12, "Solver/Tolerance": 1e-12}
TENSOR = {2: "2 + x; y/2; y/2; 1 + x*y", 3: "2 + x; 0.3; 0; 0.3; 1 + z; y/4; 0; y/4; 1"}


def voronoi(dim, n, degree=0):
    return {"Dimension": dim, "Mesh/Shape": "Voronoi", "Mesh/Subdivisions": n,
            "Discretization/Degree": degree}


def manufactured(u):
    return {"Exact solution/Value": u, "Exact solution/Manufactured": "true"}


def order(cycles, dim):
    coarse, fine = cycles[-2:]
    return (dim * math.log(coarse["errors"]["energy"] / fine["errors"]["energy"])
            / math.log(fine["cells"] / coarse["cells"]))


class Accuracy(ProgramTest):
    @needs_data
    def test_against_an_independent_computation(self):
        for mesh, degrees, stabilizer, unknowns, l2, energy in (
            ("hexa1_1.typ2", (1, 0, 0), "auto", 400, 7.527504e-03, 3.279569e-01),
            ("hexa1_1.typ2", (2, 1, 1), "auto", 800, 5.914944e-04, 3.269937e-02),
            ("hexa1_1.typ2", (3, 2, 2), "auto", 1200, 3.648102e-05, 2.455518e-03),
            ("hexa1_1.typ2", (1, 1, 0), 1, 800, 6.443302e-02, 3.599748e-01),
            ("hexa1_1.typ2", (1, 1, 4), 0, 800, 2.624571e-02, 4.599532e-01),
            ("hexa1_2.typ2", (1, 0, 0), "auto", 1400, 2.204429e-03, 1.757447e-01),
            ("hexa1_2.typ2", (2, 1, 1), "auto", 2800, 9.064583e-05, 9.508065e-03),
            ("mesh3_2.typ2", (1, 0, 0), "auto", 352, 8.306188e-03, 3.168584e-01),
            ("mesh3_2.typ2", (2, 1, 1), "auto", 704, 4.309506e-04, 2.934716e-02),
            ("mesh4_1_1.typ2", (1, 0, 0), "auto", 612, 1.293439e-02, 3.095626e-01),
            ("voro-4.ele", (1, 0, 0), "auto", 800, 3.344062e-02, 6.651741e-01),
            ("voro-4.ele", (2, 1, 1), "auto", 2400, 4.837256e-03, 1.462559e-01),
        ):
            with self.subTest(mesh=mesh, degrees=degrees):
                names = ("Cell degree", "Degree", "Gradient degree", "Stabilizer")
                cycle = self.solve(
                    sine(3 if mesh.endswith("ele") else 2), EXACT,
                    {"Mesh/File": f"{DATA}/polytopes/{mesh}", "Mesh/Cells": "polytopes"},
                    {f"Discretization/{k}": v for k, v in zip(names, (*degrees, stabilizer))})
                self.assertEqual(cycle["unknowns"], unknowns)
                self.assert_close(cycle["errors"]["l2"], l2, 1e-5)
                self.assert_close(cycle["errors"]["energy"], energy, 1e-5)

    def test_orders_on_voronoi_cells(self):
        for dim, n, degree in (*((2, 16, k) for k in range(4)), (3, 4, 0), (3, 4, 1)):
            cycles = self.cycles(sine(dim), voronoi(dim, n, degree),
                                 {"Refinement/Cycles": 2, "Solver/Tolerance": 1e-11})
            self.assertGreater(order(cycles, dim), degree + 0.8)

    def test_polynomials_are_exact_with_every_condition(self):
        conditions = {"Boundary left/Type": "Neumann", "Boundary top/Type": "Robin",
                      "Boundary top/Robin coefficient": 3, "Material/Reaction": 2,
                      "Discretization/Gradient space": "polynomial", "Solver/Tolerance": 1e-13}
        for i, (dim, cells) in enumerate(itertools.product((2, 3), (*CELLS, "polytopes"))):
            mesh = voronoi(dim, 3) if cells == "polytopes" else {"Mesh/Cells": cells}
            cycles = self.cycles(
                mesh, conditions, manufactured("1 + x*y - 2*x^2 + y*z"),
                {"Dimension": dim, "Mesh/Subdivisions": 3, "Discretization/Degree": 1,
                 "Material/Coefficient": "3; 1; 1; 2" if dim == 2 else "1; 2; 3",
                 "Refinement/Strategy": "adaptive", "Refinement/Cycles": 2,
                 "Solver/System": ("reduced", "full")[i % 2]}, ranks=1 + i % 3)
            for cycle in cycles:
                self.assertLess(cycle["errors"]["energy"], 1e-8)

    def test_the_bound_holds_and_is_close(self):
        for dim, degree, ranks in (2, 0, 1), (2, 2, 3), (3, 0, 2), (3, 1, 1):
            cycle = self.solve(voronoi(dim, 8 if dim == 2 else 3, degree),
                               manufactured("sin(2*x + y) * exp(z)"),
                               {"Material/Coefficient": TENSOR[dim], "Output/Error bound": "true"},
                               ranks=ranks)
            self.assertTrue(1 <= cycle["error_bound"] / cycle["errors"]["energy"] < 2.5, cycle)
            self.assertLess(cycle["imbalance"], 1e-6)

    @needs_data
    def test_adaptive_l_shape_from_hexagons(self):
        cycles = self.cycles(EXAMPLES / "l_shape.prm", {
            "Mesh/File": f"{DATA}/polytopes/Lshape_hexa1.typ2", "Mesh/Cells": "auto",
            "Definitions": "theta = atan2(x - y, -x - y) + 3*pi/4",
            "Refinement/Maximum unknowns": 20000, "Output/Error bound": "true"})
        self.assertGreater(order([cycles[len(cycles) // 2], cycles[-1]], 2), 0.9)
        for cycle in cycles:
            self.assertTrue(1 <= cycle["error_bound"] / cycle["errors"]["energy"] <= 1.5)

    def test_an_unstable_element_names_a_cure_that_works(self):
        bare = {**sine(2), **voronoi(2, 8, 1), "Discretization/Cell degree": 1,
                "Discretization/Stabilizer": 0}
        result = self.launch(bare)
        self.assertEqual(result.returncode, 2)
        degree = result.stderr.split("Gradient degree = ")[1][0]
        cycle = self.solve(bare, {"Discretization/Gradient degree": degree})
        self.assertLess(cycle["errors"]["l2"], 0.05)


class Solver(ProgramTest):
    def test_steps_are_few_and_flat(self):
        for dim, sizes, degree in (2, (32, 90), 0), (2, (16, 45), 2), (3, (6, 12), 0):
            small, large = (self.solve(sine(dim), voronoi(dim, n, degree))["steps"] for n in sizes)
            self.assertLessEqual(large, min(18, small + 3))

    def test_all_solvers_and_ranks_agree(self):
        problem = {**sine(2), **voronoi(2, 24, 1), "Solver/Tolerance": 1e-11}
        wanted = self.solve(problem, {"Solver/Method": "direct"})["errors"]["energy"]
        for i, (space, solver) in enumerate(
            itertools.product(("two-point", "split", "conforming"), ("ML", "MueLu"))
        ):
            cycle = self.solve(problem, {"Solver/Auxiliary space": space,
                                         "Solver/Auxiliary solver": solver,
                                         "Solver/System": ("reduced", "full")[i % 2]},
                               ranks=1 + i % 3)
            self.assert_close(cycle["errors"]["energy"], wanted, 1e-6)
            self.assertLess(cycle["steps"], 40)


class Features(ProgramTest):
    def test_effective_values_of_layers(self):
        for conditions, ranks in ("fixed", 2), ("periodic", 1):
            cycle = self.solve({
                "Mesh/Cells": "polytopes", "Mesh/Subdivisions": 4,
                "Material/Coefficient": "x < 0.25 ? 1 : 9",
                "Effective coefficient/Conditions": conditions}, ranks=ranks)
            for axis, wanted in enumerate((3, 7)):
                self.assert_close(cycle["effective_coefficient"][axis][axis], wanted, 1e-6)
                low, high = cycle["effective_bounds"][axis]
                self.assertTrue(0.999 * wanted < low <= wanted <= high < 1.001 * wanted)

    def test_a_well_and_probes(self):
        cycle = self.solve(voronoi(2, 24, 1), {
            "Point source w/Position": "0.47, 0.52", "Point source w/Rate": 2,
            "Boundary/Value": "-log((x - 0.47)^2 + (y - 0.52)^2) / (2*pi)",
            "Output/Probe points": "0.77, 0.12"}, ranks=2)
        self.assert_close(cycle["probes"][0], -math.log(0.25) / (2 * math.pi), 0.005)

    def test_files_show_the_true_cells(self):
        for dim in 2, 3:
            cycle = self.solve(sine(dim), voronoi(dim, 3),
                               {"Output/Fields": "true", "Output/Pictures": "true"})
            (file,) = self.output.glob("*.vtu")
            self.assertIn(f'NumberOfCells="{cycle["cells"]}"'.encode(), file.read_bytes())
            self.assertGreater(len(ElementTree.parse(self.output / "mesh.svg").getroot()), 0)
