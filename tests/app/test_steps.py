"""Step counts, against the paper's and under refinement."""

from program import CELLS, EXAMPLES, ProgramTest, element, sine

PAPERS_CHOICES = {
    "Solver/Smoother": "Gauss-Seidel",
    "Solver/Auxiliary space": "conforming",
    "Solver/Auxiliary solver": "geometric",
}

# The steps that the paper reports, by example and system, on its first meshes.
PAPER = {
    ("disk", "reduced"): [8, 8, 8, 8],
    ("disk", "full"): [13, 13, 13, 13],
    ("oscillating", "reduced"): [9, 9, 10, 9, 9],
    ("oscillating", "full"): [13, 13, 14, 14, 14],
    ("cube", "reduced"): [11, 12, 13, 13],
    ("cube", "full"): [16, 18, 18, 19],
}


class Steps(ProgramTest):
    def test_the_papers_examples(self):
        for (name, system), steps in PAPER.items():
            case = EXAMPLES / f"{name}.prm", {
                "Solver/System": system,
                "Output directory": "output",
                "Refinement/Cycles": len(steps),
            }
            with self.subTest(name=name, system=system):
                self.assert_at_most(self.steps(*case), [n + 2 for n in steps])
                self.assert_at_most(self.steps(*case, PAPERS_CHOICES), [n + 1 for n in steps])

    def test_example_5_hardly_notices_the_jump(self):
        for eps in 1e-8, 1e-4, 1e-2, 1, 1e4:
            with self.subTest(eps=eps):
                self.assert_at_most(
                    self.steps(EXAMPLES / "jumps.prm", {"Constants": f"eps={eps}"}),
                    [15 if eps >= 1 else 17] * 4,
                )

    def test_degree_2(self):
        limits = {
            (2, "simplices"): 13,
            (3, "simplices"): 22,
            (2, "hypercubes"): 12,
            (3, "hypercubes"): 12,
        }
        for (dim, cells), limit in limits.items():
            with self.subTest(dim=dim, cells=cells):
                mesh = {"Mesh/Subdivisions": 32 if dim == 2 else 4, "Refinement/Cycles": 3}
                self.assert_at_most(self.steps(sine(dim), element(cells, 2), mesh), [limit] * 3)

    def test_every_auxiliary_space_variant_levels_off(self):
        variants = [{"Solver/Auxiliary solver": name} for name in ("MueLu", "geometric", "direct")]
        variants += [{"Solver/Smoother": name} for name in ("lines", "Jacobi", "Chebyshev")]
        variants += [{"Solver/Preconditioner": "additive"}, {"Solver/Method": "stationary"}]
        problem = {
            "Material/Source": 1,
            "Boundary/Value": 0,
            "Mesh/Subdivisions": 64,
            "Refinement/Cycles": 3,
        }
        for cells in CELLS:
            for variant in variants:
                with self.subTest(cells=cells, variant=variant):
                    steps = self.steps(problem, element(cells, 0), variant)
                    self.assertLessEqual(steps[2], 1.2 * steps[1] + 1, steps)

    def test_the_condition_number_grows_only_without_the_preconditioner(self):
        problem = {
            "Material/Source": "1 + x",
            "Boundary/Value": 0,
            "Mesh/Subdivisions": 16,
            "Refinement/Cycles": 2,
        }
        coarse, fine = self.cycles(problem, {"Solver/Preconditioner": "none"})
        self.assert_close(fine["condition_number"], 4 * coarse["condition_number"], 0.05)
        self.assertLess(self.solve(problem)["condition_number"], 2)

    def test_chebyshev_is_chosen_only_where_cells_share_their_matrices(self):
        for cells in CELLS:
            problem = sine(3), element(cells, 2), {"Mesh/Subdivisions": 8}
            quick = self.solve(*problem)
            swept = self.solve(*problem, {"Solver/Smoother": "Gauss-Seidel"})
            varied = self.solve(*problem, {"Material/Coefficient": "1 + x*y"})
            self.assertEqual([cycle["solver"]["smoother"] for cycle in (quick, varied)],
                             ["Chebyshev", "Gauss-Seidel"])
            self.assertLessEqual(quick["steps"], swept["steps"] + 2)
            self.assert_close(quick["errors"]["energy"], swept["errors"]["energy"], 1e-5)

    def test_slivers_cost_few_steps(self):
        (self.folder / "ring.geo").write_text(
            'SetFactory("OpenCASCADE"); Torus(1) = {0, 0, 0, 1, 0.5};\n'
            "Mesh.MeshSizeMax = 0.12; Mesh.Optimize = 0;\n"
        )
        for degree in 0, 1:
            problem = {
                "Mesh/File": "ring.geo",
                "Mesh/Geometry degree": 1,
                "Discretization/Degree": degree,
                "Material/Source": 1,
                "Boundary/Value": 0,
            }
            self.assertGreater(self.steps(problem, {"Solver/Auxiliary space": "conforming"})[0], 30)
            for ranks, limit in (1, 15), (3, 22):
                with self.subTest(degree=degree, ranks=ranks):
                    self.assert_at_most(self.steps(problem, ranks=ranks), [limit])
