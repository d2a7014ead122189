// A user's own Triangulation, Functions, solver and post-processing, all from deal.II.

#include <wgmg/fe/dof_values.h>
#include <wgmg/mesh/domain.h>
#include <wgmg/postprocess/error_norms.h>
#include <wgmg/postprocess/totals.h>
#include <wgmg/problem/function_field.h>
#include <wgmg/solver/solve.h>

#include "support/vectors.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/manifold_lib.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/solver_gmres.h>

using namespace wgmg;

namespace
{
template <int dim>
class Linear : public dealii::Function<dim>
{
public:
  double value(const dealii::Point<dim> &p, unsigned int /*component*/ = 0) const override
  {
    return 1 + gradient(p) * p;
  }

  dealii::Tensor<1, dim> gradient(const dealii::Point<dim> & /*p*/,
                                  unsigned int /*component*/ = 0) const override
  {
    dealii::Tensor<1, dim> slope;
    for (int d = 0; d < dim; ++d)
      slope[d] = 2 - 3 * d;
    return slope;
  }
};

template <int dim>
void expect_linear_solution(const dealii::Triangulation<dim> &mesh)
{
  const auto u = std::make_shared<Linear<dim>>();
  Problem problem;
  problem.boundary = {BoundaryType::dirichlet, make_field<dim>(u), 0.0};
  const WeakSpace<dim> space(mesh, problem, {1, GradientSpace::raviart_thomas, {}});
  const LinearSystem system(space);
  SolverSettings settings;
  settings.auxiliary_solver = "geometric";
  const SystemPreconditioner preconditioner(system, settings,
                                            {[&] { return ancestry_of(mesh); }, {}});

  Vector x;
  system.initialize_dof_vector(x);
  // On a tiny system, the FGMRES of deal.II 9.6 stops at half of the digits.
  dealii::SolverControl control(200, 1e-13 * system.rhs().l2_norm());
  for (int round = 0; round < 2; ++round)
    dealii::SolverFGMRES<Vector>(control).solve(system.matrix(), x, system.rhs(), preconditioner);
  const Solution solution = system.solution(x);
  EXPECT_LT(error_norms(Flux(solution), make_exact_solution<dim>(u)).energy, 1e-8);

  const Vector values = dof_values(space, solution);
  const dealii::FiniteElement<dim> &fe = space.dof_handler().get_fe();
  dealii::Point<dim> point;
  point[0] = 0.3;
  point[1] = 0.1;
  dealii::FEValues<dim> fe_values(fe.reference_cell().template get_default_linear_mapping<dim>(),
                                  fe, dealii::Quadrature<dim>(point),
                                  dealii::update_values | dealii::update_quadrature_points);
  std::vector<double> found(1);
  for (const auto &cell : space.dof_handler().active_cell_iterators()) {
    fe_values.reinit(cell);
    fe_values[dealii::FEValuesExtractors::Scalar(0)].get_function_values(values, found);
    ASSERT_NEAR(found[0], u->value(fe_values.quadrature_point(0)), 1e-8);
    for (const auto &face : cell->face_iterators())
      for (const unsigned int v : face->vertex_indices())
        ASSERT_NEAR(values[face->dof_index(v)], u->value(face->vertex(v)), 1e-8);
  }
}
} // namespace

TEST(OwnTriangulation, MayHaveFacesOfAnyOrientationThatHang)
{
  for (int code = 0; code < 8; ++code) {
    dealii::Triangulation<3> mesh;
    dealii::GridGenerator::non_standard_orientation_mesh(mesh, code % 2 == 0, code / 2 % 2 == 0,
                                                         code / 4 == 0, false);
    expect_linear_solution(mesh);
    std::next(mesh.begin_active(), code % 2)->set_refine_flag();
    mesh.execute_coarsening_and_refinement();
    expect_linear_solution(mesh);
  }
}

TEST(OwnTriangulation, MayBeCurvedAndRefined)
{
  dealii::Triangulation<2> mesh;
  dealii::GridGenerator::hyper_ball(mesh);
  mesh.refine_global(4);
  expect_linear_solution(mesh);
}

TEST(OwnTriangulation, ReachesFullOrderByAMappingOrByItsManifolds)
{
  // The error in the energy of a ring between the values 1 and 0; straight cells give second order.
  const auto error = [](const bool simplices, const bool by_mapping, const unsigned int levels) {
    dealii::Triangulation<2> squares, triangles;
    dealii::GridGenerator::hyper_shell(squares, {}, 1, 2, 12, true);
    squares.refine_global(levels);
    if (simplices) {
      dealii::Triangulation<2> flat;
      dealii::GridGenerator::flatten_triangulation(squares, flat);
      dealii::GridGenerator::convert_hypercube_to_simplex_mesh(flat, triangles);
      for (const auto &cell : triangles.active_cell_iterators()) {
        cell->set_manifold_id(dealii::numbers::flat_manifold_id);
        for (const auto &face : cell->face_iterators())
          face->set_manifold_id(face->at_boundary() ? 0 : dealii::numbers::flat_manifold_id);
      }
      triangles.set_manifold(0, dealii::SphericalManifold<2>());
      for (const auto &face : triangles.active_face_iterators())
        for (unsigned int v = 0; v < 2 && face->at_boundary(); ++v)
          face->vertex(v) *= std::round(face->vertex(v).norm()) / face->vertex(v).norm();
    }
    const dealii::Triangulation<2> &mesh = simplices ? triangles : squares;
    Problem problem;
    problem.boundary = {BoundaryType::dirichlet,
                        make_field<2>([](const auto &p) { return p.norm() < 1.5; }), 0.0};
    const Discretization element = {2, GradientSpace::raviart_thomas, {}, 3};
    const auto space =
        by_mapping ? std::make_unique<WeakSpace<2>>(dealii::MappingQ<2>(3), mesh, problem, element)
                   : std::make_unique<WeakSpace<2>>(mesh, problem, element);
    const LinearSystem system(*space);
    Vector x;
    EXPECT_TRUE(solve(system, SystemPreconditioner(system), x).converged);
    const Solution solution = system.solution(x);
    return std::abs(energy_product(Flux(solution), solution) -
                    2 * dealii::numbers::PI / std::log(2.0));
  };
  for (const auto &[simplices, by_mapping] :
       {std::pair{false, true}, {false, false}, {true, false}})
    EXPECT_GT(error(simplices, by_mapping, 0), 14 * error(simplices, by_mapping, 1))
        << simplices << by_mapping;
}

TEST(OwnTriangulation, MayHoldSimplices)
{
  dealii::Triangulation<2> triangles;
  dealii::GridGenerator::subdivided_hyper_cube_with_simplices(triangles, 5);
  triangles.refine_global(3);
  expect_linear_solution(triangles);
  dealii::Triangulation<3> tetrahedra;
  dealii::GridGenerator::subdivided_hyper_cube_with_simplices(tetrahedra, 3);
  expect_linear_solution(tetrahedra);
}

TEST(OwnFunctions, MayBeLambdasAndTensorFunctions)
{
  using Values = std::vector<double>;
  using Point = dealii::Point<2>;
  const auto at_two_points = [](const Field &field) {
    const std::array<double, 6> coordinates = {1, 2, 3, 4, 0, 0}; // (1, 3) and (2, 4)
    Values values(2 * std::size_t(field.n_components()));
    field.evaluate(2, 2, coordinates.data(), values.data());
    return values;
  };
  EXPECT_EQ(at_two_points(make_field<2>([](const Point &p) { return p[0] * p[1]; })),
            Values({3, 8}));
  EXPECT_EQ(at_two_points(make_field<2>([](const auto &p) { return p[0] < 1.5; })), Values({1, 0}));
  EXPECT_EQ(at_two_points(make_field<2>([](const Point &p) { return p; })), Values({1, 2, 3, 4}));
  EXPECT_EQ(at_two_points(make_field<2>([](const Point &p) {
              return dealii::SymmetricTensor<2, 2>({p[0], p[1], 7});
            })),
            Values({1, 2, 7, 7, 7, 7, 3, 4}));

  const dealii::Tensor<2, 2> rows({{5, 6}, {7, 8}});
  EXPECT_EQ(
      at_two_points(make_field<2>(std::make_shared<dealii::ConstantTensorFunction<2, 2>>(rows))),
      Values({5, 5, 6, 6, 7, 7, 8, 8}));
}
