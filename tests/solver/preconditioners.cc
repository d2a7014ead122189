#include <wgmg/mesh/shapes.h>
#include <wgmg/postprocess/estimator.h>
#include <wgmg/problem/formula.h>

#include "operators/assemble.h"
#include "solver/auxiliary/auxiliary_data.h"
#include "solver/multigrid/geometric_coarsening.h"
#include "support/cases.h"
#include "support/vectors.h"

using namespace wgmg;
using namespace wgmg::internal;

namespace
{
/// Symmetry holds to single precision, in which the smoother works.
void expect_symmetric_and_positive(const LinearSystem &system, const Operator &b)
{
  const Vector x = test::random_vector(system, 1), y = test::random_vector(system, 2);
  const Vector bx = test::product(b, x), by = test::product(b, y);
  ASSERT_GT(x * bx, 0);
  ASSERT_GT(y * by, 0);
  EXPECT_NEAR(y * bx, x * by, 1e-5 * std::sqrt((x * bx) * (y * by)));
  EXPECT_GT(estimate_spectrum(system.matrix(), b, x).smallest, 0);
}

/// Each choice once beside the defaults.
std::vector<std::pair<std::string, SolverSettings>> variants()
{
  std::vector<std::pair<std::string, SolverSettings>> list;
  const auto add = [&](const std::string &name) -> SolverSettings & {
    return list.emplace_back(name, SolverSettings{}).second;
  };
  for (const std::string &name : smoother_names())
    add(name).smoother = name;
  add("additive").preconditioner = PreconditionerKind::additive;
  add("AMG").preconditioner = PreconditionerKind::amg;
  add("smoother").preconditioner = PreconditionerKind::smoother;
  add("conforming").auxiliary_space = AuxiliarySpaceKind::conforming;
  add("two-point").auxiliary_space = AuxiliarySpaceKind::two_point;
  add("faces").auxiliary_space = AuxiliarySpaceKind::faces;
  add("stationary").method = Method::stationary;
  add("direct method").method = Method::direct;
  return list;
}
} // namespace

TEST(ParallelPreconditioner, IsSymmetricAndPositiveAndConverges)
{
  test::for_each_mesh([](const test::Case &c) {
    const test::Setting setting(c, test::mixed_problem(c.dim));
    const LinearSystem system(setting.space(), c.refined ? SystemKind::full : SystemKind::reduced);
    for (const auto &[name, settings] : variants()) {
      SCOPED_TRACE(name);
      const SystemPreconditioner b(system, settings, {[&] { return setting.ancestry(); }, {}});
      if (settings.method == Method::cg)
        expect_symmetric_and_positive(system, b);
      Vector x;
      const SolveReport report = solve(system, b, x, settings);
      EXPECT_TRUE(report.converged);
      EXPECT_LE(test::distance(test::product(system.matrix(), x), system.rhs()), 1.001e-8);
    }
  });
}

TEST(ParallelLargePreconditioner, IsSymmetricWithEachAuxiliarySolverOnSeveralLevels)
{
  test::for_each_case(false, [](test::Case c) {
    if (c.discretization.degree > 0 || c.discretization.gradient_space == GradientSpace::bdm)
      return;
    c.refinements = (c.dim == 2 ? 4 : 3) - (c.refined && c.kind == CellKind::hypercube ? 1 : 0);
    const test::Setting setting(c, test::mixed_problem(c.dim));
    const LinearSystem system(setting.space());
    const Vector probe = test::random_vector(system, 7);
    for (const auto kind : {AuxiliarySpaceKind::split, AuxiliarySpaceKind::two_point}) {
      std::vector<double> energies;
      for (const std::string &name : auxiliary_solver_names()) {
        if (name == "auto" || (name == "geometric" && kind == AuxiliarySpaceKind::two_point) ||
            (name == "direct" && c.dim == 3))
          continue;
        SCOPED_TRACE(name);
        SolverSettings settings;
        settings.auxiliary_space = kind;
        settings.auxiliary_solver = name;
        const SystemPreconditioner b(system, settings, {[&] { return setting.ancestry(); }, {}});
        EXPECT_EQ(b.plan().auxiliary_solver, name);
        ASSERT_GT(b.auxiliary_space()->n_unknowns(), 1000U); // or all would be one factorization
        expect_symmetric_and_positive(system, b);
        Vector x;
        EXPECT_LE(solve(system, b, x).steps, kind == AuxiliarySpaceKind::split ? 28U : 50U);

        const double energy = probe * test::product(b, probe);
        for (const double other : energies)
          EXPECT_GT(std::abs(energy / other - 1), 1e-6) << "Two names run the same algorithm.";
        energies.push_back(energy);
      }
    }
  });
}

TEST(ParallelTwoPointSpace, IsWithinAFactorOfThreeOnBoxesWhateverTheCoefficient)
{
  for (const int dim : {2, 3}) {
    Problem problem = test::mixed_problem(dim);
    // Constant on each box, and different along each axis by up to twelve orders.
    const std::string box =
        dim == 2 ? "floor(5*x) + 7*floor(3*y)" : "floor(3*x) + 7*floor(3*y) + 23*floor(2*z)";
    const auto entry = [&](const char *factor) {
      return "10^(6*sin(" + (factor + ("*(1 + " + box)) + ")))";
    };
    problem.material.coefficient =
        parse_field(entry("11") + ";" + entry("17") + (dim == 3 ? ";" + entry("29") : ""));
    const test::Setting setting({dim, CellKind::hypercube, {}, false, 1}, problem, 0);
    const LinearSystem system(setting.space());
    SolverSettings exact;
    exact.auxiliary_solver = "direct";
    const SystemPreconditioner b(system, exact);
    EXPECT_EQ(b.plan().auxiliary_space, AuxiliarySpaceKind::two_point);
    const auto [smallest, largest] = estimate_spectrum(system.matrix(), b, system.rhs());
    EXPECT_LT(largest / smallest, 3 / 0.75); // T is scaled by 0.75
  }
}

TEST(SystemPreconditioner, TakesSettingsInBraces)
{
  const test::Setting setting({}, test::mixed_problem(2));
  const LinearSystem system(setting.space());
  EXPECT_EQ(SystemPreconditioner(system, {}).plan().preconditioner,
            PreconditionerKind::multiplicative);
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"
  const SystemPreconditioner additive(system, {Method::cg, PreconditionerKind::additive});
#pragma GCC diagnostic pop
  EXPECT_EQ(additive.plan().preconditioner, PreconditionerKind::additive);
}

TEST(ParallelLinearSystem, SharesItsMatrixAndPreconditionerWithASecondRightHandSide)
{
  test::for_each_case(false, [](const test::Case &c) {
    Problem other = test::mixed_problem(c.dim);
    other.material.source = parse_field("cos(4*x) - y");
    other.boundary_parts[0].condition.value = parse_field("2 - y");
    const test::Setting first(c, test::mixed_problem(c.dim)), second(c, other);
    const LinearSystem system(first.space()), alone(second.space()), shared(system, other);
    EXPECT_EQ(&shared.matrix(), &system.matrix());
    EXPECT_LT(test::distance(shared.rhs(), alone.rhs()), 1e-14);
    EXPECT_GT(test::distance(shared.rhs(), system.rhs()), 0.1);
    Vector x;
    EXPECT_TRUE(solve(shared, SystemPreconditioner(system), x).converged);
    const double wanted = estimate_error(Flux(test::solve_closely(alone))).total;
    EXPECT_NEAR(estimate_error(Flux(shared.solution(x))).total, wanted, 1e-3 * wanted);
  });
}

TEST(ParallelPreconditioner, SolvesPureNeumannProblemsWithJumps)
{
  test::for_each_case(false, [](const test::Case &c) {
    if (c.discretization.degree > 0)
      return;
    const test::Setting setting(c, test::floating_problem());
    const LinearSystem system(setting.space(), c.refined ? SystemKind::full : SystemKind::reduced);
    for (auto [name, settings] : variants()) {
      SCOPED_TRACE(name);
      settings.tolerance = 1e-6;
      settings.maximum_steps = 5000;
      if (settings.method == Method::stationary)
        continue;
      Vector x;
      EXPECT_TRUE(solve(system, SystemPreconditioner(system, settings), x, settings).converged);
      EXPECT_LE(test::distance(test::product(system.matrix(), x), system.rhs()), 1.001e-6);
    }
  });
}

TEST(ParallelPreconditioner, IsSymmetricAndQuickWhereMlHasSeveralLevelsAndLinesCrossRanks)
{
  ShapeSettings shape;
  shape.subdivisions = {50, 50, 1};
  const Domain<2> domain(make_shape(shape));
  for (const char *coefficient : {"1e-20", "1000; 1", "1; 1000"}) {
    SCOPED_TRACE(coefficient);
    Problem problem;
    problem.material.coefficient = parse_field(coefficient);
    problem.material.source = parse_field("1");
    problem.boundary.type = BoundaryType::dirichlet;
    const WeakSpace<2> space(domain.triangulation(), problem);
    const LinearSystem system(space);
    SolverSettings settings;
    settings.auxiliary_solver = "ML";
    const SystemPreconditioner b(system, settings);
    expect_symmetric_and_positive(system, b);
    Vector x;
    EXPECT_LE(solve(system, b, x).steps, 13U);
  }
}

TEST(ParallelAuxiliarySpace, HasTheGalerkinMatrixOnSimplicesAndALargerOneOnHypercubes)
{
  test::for_each_case(false, [](const test::Case &c) {
    Problem problem = test::mixed_problem(c.dim);
    problem.material.coefficient = test::floating_problem().material.coefficient;
    const test::Setting setting(c, problem);
    const LinearSystem system(setting.space());
    for (const auto kind : {AuxiliarySpaceKind::split, AuxiliarySpaceKind::conforming}) {
      const AuxiliarySpace space(system.reduced_matrix(), kind);
      SolverSettings exact;
      exact.auxiliary_solver = "direct";
      Vector b, v, restricted, faces(system.rhs());
      for (Vector *vector : {&b, &v, &restricted})
        space.initialize_dof_vector(*vector);
      fill_with_noise(b);
      make_auxiliary_solver(space, exact)->vmult(v, b);
      space.vmult(restricted, v);
      EXPECT_LT(test::distance(restricted, b), 1e-6);
      faces = 0;
      space.prolongate_and_add(faces, v);
      const Vector pushed = test::product(system.matrix(), faces);
      space.restrict_to(restricted, pushed);

      EXPECT_NEAR(restricted * v / (pushed * faces), 1, 1e-8);
      if (c.kind == CellKind::simplex)
        EXPECT_LT(test::distance(restricted, b), 1e-6);
      else
        EXPECT_LE(restricted * v, (1 + 1e-8) * (b * v));
    }
  });
}

TEST(ParallelAuxiliarySpace, SplitsAVertexWhereTwoComponentsTouch)
{
  test::for_each_case(false, [](const test::Case &c) {
    if (c.refined || c.discretization.degree > 0)
      return;
    const std::string corner = c.dim == 2 ? "0.4" : "1/3";
    const auto splits = [&](const std::string &coefficient) {
      Problem problem = test::floating_problem();
      problem.material.coefficient = parse_field(coefficient);
      const test::Setting setting(c, problem, 0);
      return AuxiliarySpace(ReducedOperator(setting.space())).n_split_unknowns();
    };
    EXPECT_EQ(splits("exp(x + y)"), 0U);
    EXPECT_EQ(splits("x < " + corner + " ? 1e6 : 1"), 0U);
    // The two quadrants meet in one vertex, or in 3D along a line of three.
    EXPECT_EQ(splits("(x < " + corner + ") == (y < 1/3) ? 1e6 : 1"), c.dim == 2 ? 1U : 3U);
  });
}

TEST(ParallelGeometricCoarsening, GivesTheGalerkinMatrix)
{
  test::for_each_case(false, [](test::Case c) {
    if (c.discretization.degree > 0)
      return;
    c.refinements = 1;
    const test::Setting setting(c, test::mixed_problem(c.dim));
    const ReducedOperator system(setting.space());
    const AuxiliarySpace space(system, AuxiliarySpaceKind::conforming);
    const SparseMatrix &fine = space.data().matrix;
    Parents parents = Parents::of_vertices(setting.ancestry(), fine.indices, space.data().vertices);
    const Prolongation p = coarsen_geometrically(fine.indices, parents);
    ASSERT_LT(p.coarse.n_global(), fine.indices.n_global());

    const auto energy = [](const SparseMatrix &matrix, std::vector<double> values) {
      values.resize(matrix.indices.n_local());
      matrix.indices.update_ghosts(values.data());
      double sum = 0;
      for (Index i = 0; i < matrix.n_rows(); ++i)
        sum += values[i] * matrix.row_times(i, values.data());
      return matrix.indices.communicator().sum(sum);
    };
    std::vector<double> coarse(p.coarse.n_local() + 1), prolonged(fine.n_rows());
    for (Index i = 0; i < p.coarse.n_local(); ++i)
      coarse[i] = 1 + std::sin(std::pow(double(p.coarse.global(i)), 2));
    p.add_product(prolonged.data(), coarse.data());
    EXPECT_NEAR(energy(p.galerkin_product(fine), coarse) / energy(fine, prolonged), 1, 1e-12);
  });
}
