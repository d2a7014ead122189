// Weak functions as data, and the parts of a system that a method of one's own is built from.

#include <wgmg/fe/dof_values.h>
#include <wgmg/mesh/shapes.h>
#include <wgmg/operators/mass_operator.h>
#include <wgmg/operators/unknowns.h>
#include <wgmg/operators/weak_functions.h>
#include <wgmg/postprocess/error_norms.h>
#include <wgmg/postprocess/estimator.h>
#include <wgmg/postprocess/probes.h>
#include <wgmg/postprocess/totals.h>
#include <wgmg/problem/formula.h>

#include "base/positions.h"
#include "support/bad_input.h"
#include "support/cases.h"
#include "support/vectors.h"

#include <gmock/gmock.h>

namespace wgmg::test
{
namespace
{
template <int dim, typename Test>
void on_voronoi_cells(const Problem &problem, const Test &test)
{
  SCOPED_TRACE(testing::Message() << dim << "D Voronoi cells");
  ShapeSettings shape;
  shape.shape = Shape::voronoi;
  shape.dim = dim;
  shape.cells = CellKind::polytope;
  shape.subdivisions = {3, 3, dim == 2 ? 1 : 2};
  const Domain<dim> domain(make_shape(shape));
  test(WeakSpace<dim>(domain, problem, {1, GradientSpace::polynomial, {}}));
}

/// Calls `test(space)` on each family of cells, with and without hanging faces.
template <typename Test>
void for_each_family(const Problem &problem, const Test &test)
{
  const Discretization linear{1, GradientSpace::raviart_thomas, {}};
  for (const Case &c :
       {Case{2, CellKind::simplex, linear, true}, Case{3, CellKind::simplex, linear},
        Case{2, CellKind::hypercube, linear, true}, Case{3, CellKind::hypercube, linear, true},
        Case{2, CellKind::hypercube, {0, GradientSpace::polynomial, {}}, true}}) {
    SCOPED_TRACE(c);
    test(Setting(c, problem).space());
  }
  on_voronoi_cells<2>(problem, test);
  on_voronoi_cells<3>(problem, test);
}

/// Calls `test` with the space as the WeakSpace<dim> that it is.
template <typename Test>
void with_dimension(const WeakSpaceBase &space, const Test &test)
{
  if (const auto *plane = dynamic_cast<const WeakSpace<2> *>(&space))
    test(*plane);
  else
    test(dynamic_cast<const WeakSpace<3> &>(space));
}

template <int dim>
Field one_plus_square(const WeakSpace<dim> &, const Solution &function)
{
  return make_field<dim>(
      function, [](const dealii::Point<dim> &p, const double u) { return 1 + p[0] + u * u; });
}

double squared_distance(const Solution &u, const Solution &v)
{
  const Solution difference = u - v;
  return l2_product(difference, difference) + energy_product(Flux(difference), difference);
}

Problem held_at_zero()
{
  Problem problem;
  problem.boundary.type = BoundaryType::dirichlet;
  return problem;
}

/// The product of all the cell matrices, and that of the assembled rows, with a random vector.
void expect_the_same_matrix(const LinearSystem &system)
{
  const Vector x = random_vector(system, 1), wanted = product(system.matrix(), x);
  std::vector<double> whole(x.size(), 0.0), sum = whole;
  const MatrixRows rows = assemble_matrix(system);
  ASSERT_EQ(rows.n_rows(), x.locally_owned_size());
  std::copy(x.begin(), x.end(), whole.begin() + rows.first_row);
  dealii::Utilities::MPI::sum(whole, MPI_COMM_WORLD, whole);

  for_each_cell_matrix(system, [&](const CellMatrix &local) {
    for (std::size_t i = 0; i < local.unknowns.size(); ++i)
      for (std::size_t j = 0; j < local.unknowns.size(); ++j)
        if (local.unknowns[i] != CellMatrix::fixed && local.unknowns[j] != CellMatrix::fixed)
          sum[local.unknowns[i]] += local.values(i, j) * whole[local.unknowns[j]];
  });
  dealii::Utilities::MPI::sum(sum, MPI_COMM_WORLD, sum);
  Vector by_cells(x), by_rows(x);
  by_rows = 0;
  for (std::size_t i = 0; i < rows.n_rows(); ++i) {
    by_cells.local_element(i) = sum[rows.first_row + i];
    for (std::size_t k = rows.starts[i]; k < rows.starts[i + 1]; ++k)
      by_rows.local_element(i) += rows.values[k] * whole[rows.columns[k]];
  }
  EXPECT_LT(distance(by_cells, wanted), 1e-11);
  EXPECT_LT(distance(by_rows, wanted), 1e-11);
}
} // namespace

TEST(ParallelWeakFunctions, ProjectionKeepsALinearFunction)
{
  for_each_family(held_at_zero(), [](const WeakSpaceBase &space) {
    const Field linear = parse_field("1 + 2*x - y");
    const ErrorNorms errors = error_norms(Flux(project(space, linear)), {linear, {}});
    EXPECT_LT(errors.l2, 1e-12);
    EXPECT_LT(errors.energy, 1e-7);
  });
}

TEST(ParallelWeakFunctions, CombineAsTheirFieldsDo)
{
  for_each_family({}, [](const WeakSpaceBase &space) {
    const Solution u = project(space, parse_field("x*y")), v = project(space, parse_field("y^2"));
    EXPECT_LT(squared_distance(2 * u + v - 0.5 * v, project(space, parse_field("2*x*y + y^2/2"))),
              1e-20);
    EXPECT_GT(squared_distance(u, v), 0.1);
  });
}

TEST(ParallelWeakFunctions, ServeAsSourceCoefficientAndReaction)
{
  for_each_family(held_at_zero(), [](const WeakSpaceBase &base) {
    with_dimension(base, [](const auto &space) {
      using Space = std::decay_t<decltype(space)>;
      const Solution u = project(space, parse_field("1 + y"));
      const Field formula = parse_field("1 + x + (1 + y)^2");
      Problem held = held_at_zero(), written = held;
      held.material = {one_plus_square(space, u), make_field(u), one_plus_square(space, u)};
      written.material = {formula, parse_field("1 + y"), formula};
      const Space first(space, held), second(space, written);
      const Solution found = solve_closely(LinearSystem(first));
      const Solution wanted = solve_closely(LinearSystem(second));
      EXPECT_LT(squared_distance(found, wanted), 1e-10 * l2_product(wanted, wanted));
      EXPECT_LT(totals(Flux(found)).imbalance, 1e-9);
      EXPECT_NEAR(estimate_error(Flux(found)).total / estimate_error(Flux(wanted)).total, 1, 1e-3);
      EXPECT_NEAR(point_values(found, {{0.4, 0.3, 0}})[0], point_values(wanted, {{0.4, 0.3, 0}})[0],
                  1e-7);
    });
  });
}

TEST(ParallelWeakFunctions, HaveTheirProductsInTheMassMatrix)
{
  for_each_family({}, [](const WeakSpaceBase &space) {
    const LinearSystem system(space, SystemKind::full);
    const Vector x = system.unknowns_of(project(space, parse_field("x")));
    const Vector y = system.unknowns_of(project(space, parse_field("y")));
    EXPECT_NEAR(x * product(MassOperator(system), y), 1. / 4, 1e-10);
    EXPECT_NEAR(x * product(MassOperator(system, 6.0), x), 2, 1e-10);
  });
}

TEST(ParallelWeakFunctions, ComeBackFromTheDoFHandler)
{
  for_each_mesh([](const Case &c) {
    const Setting setting(c, mixed_problem(c.dim));
    with_dimension(setting.space(), [](const auto &space) {
      const LinearSystem system(space, SystemKind::full);
      const Vector x = random_vector(system, 2);
      const Solution u = system.solution(x), back = from_dof_values(space, dof_values(space, u));
      EXPECT_LT(distance(system.unknowns_of(back), x), 1e-12);
      EXPECT_LT(squared_distance(back, u), 1e-18);
    });
  });
}

TEST(ParallelWeakFunctions, AreRefusedWhereTheyDoNotFit)
{
  using testing::HasSubstr;
  using testing_input::error_of;
  const Setting free({}, {}), held({}, held_at_zero());
  const Solution u = project(free.space(), 1.0), v = project(held.space(), 1.0);
  const LinearSystem reduced(free.space());
  EXPECT_THAT(error_of([&] { u + v; }), HasSubstr("Dirichlet faces"));
  EXPECT_THAT(error_of([&] { project(free.space(), parse_field("x; y")); }), HasSubstr("scalar"));
  EXPECT_THAT(error_of([&] { project(free.space(), make_field(u)); }), HasSubstr("on the faces"));
  EXPECT_THAT(error_of([&] { MassOperator{reduced}; }), HasSubstr("SystemKind::full"));
}

TEST(ParallelUnknowns, CellMatricesAndRowsAreTheMatrix)
{
  Problem problem = mixed_problem(2);
  problem.material = {parse_field("1 + x"), 1.0, parse_field("30 * y^2")};
  const auto test = [](const WeakSpaceBase &space) {
    for (const SystemKind kind : {SystemKind::reduced, SystemKind::full})
      expect_the_same_matrix(LinearSystem(space, kind));
  };
  for_each_family(problem, test);
  problem.contacts = {{"", {}, parse_field("abs(x - 0.5) < 0.2"), 0.3}};
  for (const Case &c : featured_cases()) {
    SCOPED_TRACE(c);
    test(Setting(c, problem).space());
  }
}

TEST(ParallelUnknowns, FacesCloseEachCell)
{
  for_each_family({}, [](const WeakSpaceBase &space) {
    const LinearSystem system(space);
    const std::vector<Face> faces = owned_faces(space);
    const std::size_t n = system.reduced_matrix().block_size();
    const Vector x = system.unknowns_of(project(space, parse_field("x")));
    ASSERT_EQ(faces.size() * n, x.locally_owned_size());

    // The normals of a closed surface add up to zero, and the unit box has the volume one.
    std::vector<double> sums(space.n_cells() + 1, 0.0);
    for (std::size_t f = 0; f < faces.size(); ++f) {
      const Face &face = faces[f];
      const double flow = face.measure * internal::dot(face.normal, Position{1, 2, 3});
      sums[face.cells[0]] += flow;
      if (face.cells[1] != Face::no_cell)
        sums[face.cells[1]] -= flow;
      else
        sums.back() += face.measure * face.normal[0] * x.local_element(f * n);
      if (face.vertices.size() <= 3) {
        EXPECT_NEAR(x.local_element(f * n), face.centre[0], 1e-12);
      }
    }
    dealii::Utilities::MPI::sum(sums, MPI_COMM_WORLD, sums);
    EXPECT_NEAR(sums.back(), 1, 1e-10);
    sums.pop_back();
    EXPECT_THAT(sums, testing::Each(testing::DoubleNear(0, 1e-10)));
  });
}
} // namespace wgmg::test
