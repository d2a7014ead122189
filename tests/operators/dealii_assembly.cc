// The weak Galerkin system from deal.II's own elements and FEValues, with none of our code.

#include <wgmg/fe/dof_values.h>
#include <wgmg/problem/function_field.h>

#include "support/vectors.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_raviart_thomas.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/full_matrix.h>

namespace
{
template <int dim>
dealii::Tensor<2, dim> varying_tensor(const dealii::Point<dim> &p)
{
  dealii::Tensor<2, dim> a;
  for (int d = 0; d < dim; ++d)
    a[d][d] = 2 + d + p[d];
  a[0][1] = a[1][0] = p[1] / 2;
  return a;
}

template <int dim>
double varying_source(const dealii::Point<dim> &p)
{
  return 1 + p[0] * p[dim - 1];
}

/// The matrix and the right-hand side on all unknowns of a DoFHandler of FE_DGQ and FE_FaceQ.
template <int dim>
void assemble_with_dealii(const dealii::DoFHandler<dim> &dofs, const unsigned int degree,
                          dealii::FullMatrix<double> &matrix, dealii::Vector<double> &rhs)
{
  using namespace dealii;
  const FE_RaviartThomas<dim> rt(degree);
  const QGauss<dim> rule(degree + 7);
  const QGauss<dim - 1> face_rule(degree + 7);
  FEValues<dim> v(dofs.get_fe(), rule,
                  update_values | update_quadrature_points | update_JxW_values);
  FEValues<dim> q(rt, rule, update_values | update_gradients);
  FEFaceValues<dim> face_v(dofs.get_fe(), face_rule,
                           update_values | update_normal_vectors | update_JxW_values);
  FEFaceValues<dim> face_q(rt, face_rule, update_values);
  const FEValuesExtractors::Scalar inside(0), on_faces(1);
  const FEValuesExtractors::Vector vector(0);
  const unsigned int n = dofs.get_fe().n_dofs_per_cell(), m = rt.n_dofs_per_cell();
  std::vector<types::global_dof_index> indices(n);

  for (const auto &cell : dofs.active_cell_iterators()) {
    const typename Triangulation<dim>::active_cell_iterator plain_cell(cell);
    FullMatrix<double> mass(m, m), weighted(m, m), moments(m, n), gradient(m, n), local(n, n);
    cell->get_dof_indices(indices);
    v.reinit(cell);
    q.reinit(plain_cell);
    for (const unsigned int p : v.quadrature_point_indices()) {
      const Tensor<2, dim> a = varying_tensor(v.quadrature_point(p));
      for (unsigned int i = 0; i < m; ++i) {
        const Tensor<1, dim> value = q[vector].value(i, p) * v.JxW(p), weighted_value = value * a;
        for (unsigned int j = 0; j < m; ++j) {
          mass(i, j) += value * q[vector].value(j, p);
          weighted(i, j) += weighted_value * q[vector].value(j, p);
        }
        for (unsigned int j = 0; j < n; ++j)
          moments(i, j) -= v[inside].value(j, p) * q[vector].divergence(i, p) * v.JxW(p);
      }
      for (unsigned int j = 0; j < n; ++j)
        rhs[indices[j]] += varying_source(v.quadrature_point(p)) * v[inside].value(j, p) * v.JxW(p);
    }
    for (const unsigned int f : cell->face_indices()) {
      face_v.reinit(cell, f);
      face_q.reinit(plain_cell, f);
      for (const unsigned int p : face_v.quadrature_point_indices())
        for (unsigned int i = 0; i < m; ++i)
          for (unsigned int j = 0; j < n; ++j)
            moments(i, j) += face_v[on_faces].value(j, p) *
                             (face_q[vector].value(i, p) * face_v.normal_vector(p)) * face_v.JxW(p);
    }
    mass.gauss_jordan();
    mass.mmult(gradient, moments);
    local.triple_product(weighted, gradient, gradient, true);
    for (unsigned int i = 0; i < n; ++i)
      for (unsigned int j = 0; j < n; ++j)
        matrix(indices[i], indices[j]) += local(i, j);
  }
}

template <int dim>
void expect_the_matrix_of_dealii(const unsigned int degree)
{
  using namespace wgmg;
  SCOPED_TRACE(testing::Message() << dim << "D, degree " << degree);
  dealii::Triangulation<dim> mesh;
  dealii::GridGenerator::subdivided_hyper_cube(mesh, dim == 2 ? 3 : 2);
  for (auto vertex = mesh.begin_vertex(); vertex != mesh.end_vertex(); ++vertex)
    for (int d = 0; d < dim; ++d)
      vertex->vertex()[d] += 0.04 * std::sin(7.0 * vertex->index() + d);

  Problem problem;
  problem.material = {make_field<dim>(varying_tensor<dim>), make_field<dim>(varying_source<dim>)};
  problem.boundary.type = BoundaryType::dirichlet;
  const WeakSpace<dim> space(mesh, problem, {degree, GradientSpace::raviart_thomas, 16});
  const dealii::DoFHandler<dim> &dofs = space.dof_handler();
  dealii::FullMatrix<double> matrix(dofs.n_dofs(), dofs.n_dofs());
  dealii::Vector<double> rhs(dofs.n_dofs()), product(rhs);
  assemble_with_dealii(dofs, degree, matrix, rhs);

  // Any vector has the same energy and load in both systems.
  const LinearSystem system(space, SystemKind::full);
  for (const int seed : {1, 2, 3}) {
    const Vector x = test::random_vector(system, seed),
                 values = dof_values(space, system.solution(x));
    const dealii::Vector<double> theirs(values.begin(), values.end());
    EXPECT_NEAR(matrix.matrix_norm_square(theirs) / (x * test::product(system.matrix(), x)), 1,
                1e-9);
    EXPECT_NEAR(rhs * theirs, system.rhs() * x, 1e-10);
  }

  // Our solution meets their equations.
  const Vector values = dof_values(space, test::solve_closely(system));
  matrix.residual(product, dealii::Vector<double>(values.begin(), values.end()), rhs);
  for (const auto fixed : dealii::DoFTools::extract_boundary_dofs(dofs))
    product[fixed] = 0;
  EXPECT_LT(product.l2_norm(), 1e-9 * rhs.l2_norm());
}
} // namespace

TEST(Operator, IsThatOfDealIisOwnElements)
{
  for (const unsigned int degree : {0, 1, 2})
    expect_the_matrix_of_dealii<2>(degree);
  for (const unsigned int degree : {0, 1})
    expect_the_matrix_of_dealii<3>(degree);
}
