#include <wgmg/mesh/shapes.h>
#include <wgmg/problem/formula.h>
#include <wgmg/solver/gauss_seidel.h>
#include <wgmg/solver/preconditioners.h>

#include "operators/assemble.h"
#include "operators/face_rows.h"
#include "solver/auxiliary/cell_conductances.h"
#include "solver/smoothers/points/sliced_matrix.h"
#include "support/cases.h"
#include "support/vectors.h"

using namespace wgmg;
using namespace wgmg::internal;

namespace
{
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

TEST(ParallelSmoother, ShortcutsAgreeWithThePlainForms)
{
  test::for_each_case(false, [](const test::Case &c) {
    const test::Setting setting(c, test::mixed_problem(c.dim));
    const LinearSystem system(setting.space());
    const Vector b = test::random_vector(system, 3);
    for (const std::string &name : smoother_names()) {
      SCOPED_TRACE(name);
      const auto smoother = make_smoother(name, system.reduced_matrix());
      Vector x(b), residual(b), plain_x(b), plain_residual(b);
      smoother->smooth_from_zero(x, residual, b);
      smoother->Smoother::smooth_from_zero(plain_x, plain_residual, b);
      EXPECT_LT(test::distance(residual, plain_residual), 1e-4);
      x = plain_x = test::random_vector(system, 4);
      smoother->smooth(x, b);
      smoother->Smoother::smooth(plain_x, b);
      EXPECT_LT(test::distance(x, plain_x), 1e-4);
    }
  });
}

TEST(GaussSeidel, LetsADerivedClassSmoothInTheCycle)
{
  struct Counting : GaussSeidel
  {
    using GaussSeidel::GaussSeidel;
    void vmult(Vector &x, const Vector &b) const override
    {
      calls += "whole ";
      GaussSeidel::vmult(x, b);
    }
    void smooth_from_zero(Vector &x, Vector &residual, const Vector &b) const override
    {
      calls += "before ";
      GaussSeidel::smooth_from_zero(x, residual, b);
    }
    void smooth(Vector &x, const Vector &b) const override
    {
      calls += "after";
      GaussSeidel::smooth(x, b);
    }
    mutable std::string calls;
  };
  const test::Setting setting({2, CellKind::simplex, {}, false, 1}, test::mixed_problem(2));
  const LinearSystem system(setting.space());
  const AuxiliarySpace space(system.reduced_matrix());
  const auto solver = make_auxiliary_solver(space);
  const AuxiliaryCorrection correction(space, *solver);
  const Counting smoother(system.reduced_matrix());
  test::product(MultiplicativePreconditioner(smoother, correction), system.rhs());
  EXPECT_EQ(smoother.calls, "before after");
}

TEST(Flatness, IsThatOfTheLinearFunctionsAtEveryDegree)
{
  for (const int dim : {2, 3}) {
    ShapeSettings shape;
    shape.dim = dim;
    Problem problem;
    problem.material.coefficient = 3.0;
    for (const unsigned int degree : {0, 1, 2, 3}) {
      Discretization element;
      element.degree = degree;
      const auto first_cell = [&](const auto &domain) -> double {
        const WeakSpace space(domain.triangulation(), problem, element);
        const ReducedOperator matrix(space);
        return flatness(matrix.data().matrices, matrix.data().matrices.place(0))[0];
      };
      // The simplices of a box couple their vertices along a path, with equal weights.
      const double end = 1.3, inner = 2.6;
      const double wanted = dim == 2
                                ? 1 / (1 - 2 / (end * inner))
                                : 1 / (std::pow(1 - 1 / (end * inner), 2) - 1 / (inner * inner));
      EXPECT_NEAR(dim == 2 ? first_cell(Domain<2>(make_shape(shape)))
                           : first_cell(Domain<3>(make_shape(shape))),
                  wanted, 1e-10);
    }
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

    const auto made = make_smoother("Gauss-Seidel", system.reduced_matrix());
    const Smoother &smoother = *made;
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
