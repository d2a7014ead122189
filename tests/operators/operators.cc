#include <gmock/gmock.h> // before deal.II, whose macro Assert would break it

#include <wgmg/mesh/shapes.h>
#include <wgmg/problem/formula.h>

#include "operators/assemble.h"
#include "operators/face_rows.h"
#include "support/bad_input.h"
#include "support/cases.h"
#include "support/vectors.h"

using namespace wgmg;
using namespace wgmg::internal;
using testing::HasSubstr;
using testing_input::error_of;

namespace
{
/// The plain product with the owned rows of a matrix.
Vector multiply(const RowSource &rows, const Vector &x)
{
  const std::size_t n = rows.block_size();
  std::vector<double> local(x.begin(), x.end());
  local.resize(rows.map().n_local() * n);
  rows.map().update_ghosts(local.data(), n);
  Vector y(x);
  y = 0;
  Row row(n);
  for (Index i = 0; i < rows.map().n_owned(); ++i) {
    rows.get_row(i, row);
    for (std::size_t k = 0; k < row.size(); ++k)
      for (std::size_t e = 0; e < n * n; ++e)
        y.local_element(i * n + e / n) += row.block(k)[e] * local[row.column(k) * n + e % n];
  }
  return y;
}

void expect_equal_products(const WeakSpaceBase &space)
{
  for (const SystemKind kind : {SystemKind::reduced, SystemKind::full}) {
    const LinearSystem system(space, kind);
    const ReducedData &data = system.reduced_matrix().data();
    const Vector x = test::random_vector(system, 1), y = test::product(system.matrix(), x);
    EXPECT_LT(test::distance(multiply(assemble(data, kind, Basis::modal), x), y), 1e-11);
    if (kind == SystemKind::reduced) {
      const FaceRows own_cells(data);
      EXPECT_LT(test::distance(multiply(SummedRows(own_cells), x), y), 1e-12);
    }
  }
}

std::string error_with(const Problem &problem)
{
  return error_of([&] { LinearSystem(test::Setting({}, problem).space()); });
}
} // namespace

TEST(ParallelOperator, MatrixFreeProductEqualsTheAssembledOne)
{
  test::for_each_case(true, [](const test::Case &c) {
    expect_equal_products(test::Setting(c, test::mixed_problem(c.dim)).space());
  });
}

TEST(ParallelOperator, EqualsTheAssembledOneOnEveryKindOfMesh)
{
  for (const test::Case &c : test::featured_cases()) {
    SCOPED_TRACE(c);
    expect_equal_products(test::Setting(c, test::mixed_problem(c.dim)).space());
  }
}

TEST(ParallelOperator, SharedMatricesGiveTheProductOfUnsharedOnes)
{
  // A ripple at the level of rounding keeps cells from sharing, and changes nothing else.
  Problem shared = test::mixed_problem(2), unshared = shared;
  shared.material.coefficient = parse_field("y < 1/3 ? 5 : 0.1");
  unshared.material.coefficient =
      parse_field("(y < 1/3 ? 5 : 0.1) * (1 + 1e-13 * (x + pi*y + z/7))");
  test::for_each_case(false, [&](const test::Case &c) {
    const test::Setting one(c, shared, 0), other(c, unshared, 0);
    const LinearSystem a(one.space(), SystemKind::full), b(other.space(), SystemKind::full);
    const auto &comm = one.space().table().communicator();
    EXPECT_GT(comm.total(a.reduced_matrix().data().matrices.sorted.representatives.size()), 0U);
    EXPECT_EQ(comm.total(b.reduced_matrix().data().matrices.sorted.representatives.size()), 0U);
    const Vector x = test::random_vector(a, 2);
    EXPECT_LT(test::distance(test::product(a.matrix(), x), test::product(b.matrix(), x)), 1e-10);
    expect_equal_products(one.space());
  });
}

TEST(ParallelOperator, KeepsConstantsInItsKernelToTheLastBit)
{
  test::for_each_case(false, [](const test::Case &c) {
    const test::Setting setting(c, test::floating_problem());
    const ReducedOperator matrix(setting.space());
    EXPECT_TRUE(matrix.is_singular());
    Vector x;
    matrix.initialize_dof_vector(x);
    for (std::size_t i = 0; i < x.locally_owned_size(); i += matrix.block_size())
      x.local_element(i) = 1e7 / 3;
    EXPECT_EQ(test::product(matrix, x).linfty_norm(), 0);
  });
}

TEST(ParallelOperator, RefusesBadDataOnAllRanksAndGivesThePoint)
{
  Problem problem = test::mixed_problem(2);
  problem.material.coefficient = parse_field("x > 0.9 && y > 0.8 ? -1 : 1");
  EXPECT_THAT(error_with(problem), HasSubstr("is not positive at (0.9"));
  problem.material.coefficient = parse_field("1; 2; 2; 1");
  EXPECT_THAT(error_with(problem), HasSubstr("is not positive definite at ("));
  problem.material.coefficient = parse_field("1; 0.1; 0; 1");
  EXPECT_THAT(error_with(problem), HasSubstr("is not symmetric at ("));
  problem.material.coefficient = parse_field("1; 2; 3");
  EXPECT_THAT(error_with(problem), HasSubstr("must have 1, 2 or 4 components"));

  problem = test::mixed_problem(2);
  problem.material.source = parse_field("sqrt(0.9 - x)");
  EXPECT_THAT(error_with(problem), HasSubstr("is not a number at (0.9"));
  problem = test::mixed_problem(2);
  problem.boundary_parts[1].condition.robin_coefficient = -1.0;
  EXPECT_THAT(error_with(problem), HasSubstr("must not be negative"));
  problem.boundary_parts[1].where = parse_field("x > 2");
  EXPECT_THAT(error_with(problem), HasSubstr("no boundary face meets the Where of \"right\""));
  problem.boundary_parts[1].where = parse_field("x < 0.1");
  EXPECT_THAT(error_with(problem), HasSubstr("\"left\" and \"right\" both claim"));
}

TEST(ParallelOperator, RefusesAPureNeumannProblemOutOfBalance)
{
  Problem problem;
  problem.material.source = parse_field("cos(3*pi*x) * exp(y)");
  EXPECT_EQ(error_with(problem), "no error");
  problem.material.source = parse_field("cos(3*pi*x) * exp(y) + 0.001");
  EXPECT_THAT(
      error_with(problem),
      testing::ContainsRegex("Source integrates to 0.00(1|0999+) and the boundary Values to 0"));
  problem.boundary.value = -0.001 / 4;
  EXPECT_EQ(error_with(problem), "no error");
}

TEST(Operator, RoundedMidpointsLeaveARefinedBoxOneShapeAndNoTurnedFace)
{
  ShapeSettings shape;
  shape.dim = 3;
  shape.cells = CellKind::hypercube;
  shape.upper_corner = {0.7, 0.13, 1.9};
  shape.subdivisions = {12, 12, 12};
  Problem problem;
  problem.boundary.type = BoundaryType::dirichlet;
  const Domain<3> domain(make_shape(shape), MPI_COMM_SELF);
  const WeakSpace<3> space(domain.triangulation(), problem);
  const Array<FaceLink> &links = space.table().face_links;
  EXPECT_EQ(std::count_if(links.begin(), links.end(), [](FaceLink l) { return l.code != 0; }), 0);
  EXPECT_EQ(ReducedOperator(space).data().matrices.sorted.representatives.size(), 1U);
}
