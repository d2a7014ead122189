#include <wgmg/mesh/shapes.h>
#include <wgmg/postprocess/estimator.h>
#include <wgmg/problem/formula.h>
#include <wgmg/solver/gauss_seidel.h>

#include "operators/assemble.h"
#include "operators/face_rows.h"
#include "solver/auxiliary/auxiliary_data.h"
#include "solver/smoothers/sliced_matrix.h"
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

/// Relaxes the given blocks of unknowns, one after another.
void plain_sweep(const SparseMatrix &a, const std::size_t n, const std::vector<Index> &order,
                 const Vector &b, Vector &x)
{
  for (const Index face : order) {
    Matrix block(n, n), residual(n, 1);
    for (std::size_t i = 0, row = face * n; i < n; ++i, ++row) {
      residual(i, 0) = b[row] - a.row_times(row, x.begin());
      for (std::size_t k = a.start[row]; k < a.start[row + 1]; ++k)
        if (a.columns[k] / n == face)
          block(i, a.columns[k] % n) = a.values[k];
    }
    const Matrix update = inverse(block) * residual;
    for (std::size_t i = 0; i < n; ++i)
      x[face * n + i] += update(i, 0);
  }
}

} // namespace

TEST(ParallelPreconditioner, IsSymmetricAndPositiveAndConverges)
{
  test::for_each_case(false, [](const test::Case &c) {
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

TEST(ParallelSmoother, HasTheSameResidualAsTheMatrixAndATransposeAfterTheCorrection)
{
  test::for_each_case(false, [](const test::Case &c) {
    const test::Setting setting(c, test::mixed_problem(c.dim));
    const LinearSystem system(setting.space());
    const Vector b = test::random_vector(system, 3), start = test::random_vector(system, 4);
    for (const std::string &name : smoother_names()) {
      SCOPED_TRACE(name);
      const auto smoother = make_smoother(name, system.reduced_matrix());
      Vector x(b), residual(b), y(b);
      smoother->pre_smooth(x, residual, b);
      residual += test::product(system.matrix(), x);
      EXPECT_LT(test::distance(residual, b), 1e-4);
      y = 0;
      smoother->post_smooth(y, start);
      EXPECT_NEAR(y * b, x * start, 1e-4 * std::sqrt((x * b) * (y * start)));

      Vector again = x;
      smoother->post_smooth(again, test::product(system.matrix(), x));
      EXPECT_LT(test::distance(again, x), 1e-4);
      EXPECT_LT(estimate_spectrum(system.matrix(), *smoother, b).largest, 1.9);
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

TEST(LargeGaussSeidel, EqualsPlainSweepsInItsOrder)
{
  test::for_each_case(false, [](test::Case c) {
    if (c.discretization.degree > 1)
      return;
    c.refinements = c.dim == 2 ? 4 : c.kind == CellKind::simplex || c.refined ? 2 : 3;
    const test::Setting setting(c, test::mixed_problem(c.dim));
    const LinearSystem system(setting.space());
    const ReducedData &data = system.reduced_matrix().data();
    const SparseMatrix a = assemble(data, SystemKind::reduced, Basis::modal);
    const FaceRows face_rows(data);
    const SlicedMatrix sliced(face_rows);
    ASSERT_GT(sliced.n_chunks(), 1U);

    std::vector<std::vector<Index>> chunks(sliced.n_chunks());
    for (Index face = 0; face < sliced.places.size(); ++face)
      chunks[face / SlicedMatrix::chunk_size].push_back(face);
    for (std::vector<Index> &chunk : chunks)
      std::sort(chunk.begin(), chunk.end(),
                [&](const Index i, const Index j) { return sliced.places[i] < sliced.places[j]; });

    const GaussSeidel smoother(system.reduced_matrix());
    const Vector b = test::random_vector(system, 5);
    Vector x(b), residual(b), plain(b);
    const auto forward = [&](const std::vector<Index> &chunk) {
      plain_sweep(a, sliced.block_size, chunk, b, plain);
    };
    const auto backward = [&](const std::vector<Index> &chunk) {
      forward({chunk.rbegin(), chunk.rend()});
    };
    const auto both_ways = [&](const std::vector<Index> &chunk) {
      forward(chunk);
      backward(chunk);
    };

    smoother.vmult(x, b);
    plain = 0;
    std::for_each(chunks.begin(), chunks.end(), forward);
    std::for_each(chunks.rbegin(), chunks.rend(), backward);
    EXPECT_LT(test::distance(x, plain), 1e-4);

    smoother.pre_smooth(x, residual, b);
    plain = 0;
    std::for_each(chunks.begin(), chunks.end(), both_ways);
    EXPECT_LT(test::distance(x, plain), 1e-4);
    residual += test::product(system.matrix(), x);
    EXPECT_LT(test::distance(residual, b), 1e-4);

    x = plain = test::random_vector(system, 6);
    smoother.post_smooth(x, b);
    std::for_each(chunks.rbegin(), chunks.rend(), both_ways);
    EXPECT_LT(test::distance(x, plain), 1e-4);
  });
}

TEST(Smoother, ChoosesLinesOnlyWhereCellsAreStretched)
{
  test::for_each_case(false, [](const test::Case &c) {
    Problem problem = test::mixed_problem(c.dim);
    problem.material.coefficient = parse_field("1 + x");
    EXPECT_EQ(automatic_smoother(ReducedOperator(test::Setting(c, problem, 0).space())),
              "Gauss-Seidel");
    problem.material.coefficient = parse_field(c.dim == 2 ? "1; 300" : "1; 300; 1");
    EXPECT_EQ(automatic_smoother(ReducedOperator(test::Setting(c, problem, 0).space())), "lines");
  });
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
