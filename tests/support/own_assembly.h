#pragma once

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_raviart_thomas.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/full_matrix.h>

#include <utility>

namespace wgmg::test
{
/// Assembles -div(grad u) = 1 on a DoFHandler of FE_DGQ and FE_FaceQ, as a user of deal.II would.
/// All cells of a level must have one shape, since their matrix is computed once.
template <int dim, typename Matrix, typename Load>
void assemble_poisson(const dealii::DoFHandler<dim> &dofs,
                      const dealii::AffineConstraints<double> &constraints, Matrix &matrix,
                      Load &rhs)
{
  using namespace dealii;
  const FiniteElement<dim> &fe = dofs.get_fe();
  const FE_RaviartThomas<dim> rt(fe.degree);
  const QGauss<dim> rule(fe.degree + 2);
  const QGauss<dim - 1> face_rule(fe.degree + 2);
  FEValues<dim> v(fe, rule, update_values | update_JxW_values);
  FEValues<dim> q(rt, rule, update_values | update_gradients);
  FEFaceValues<dim> face_v(fe, face_rule,
                           update_values | update_normal_vectors | update_JxW_values);
  FEFaceValues<dim> face_q(rt, face_rule, update_values);
  const FEValuesExtractors::Scalar inside(0), on_faces(1);
  const FEValuesExtractors::Vector flux(0);
  const unsigned int n = fe.n_dofs_per_cell(), m = rt.n_dofs_per_cell();
  std::vector<types::global_dof_index> indices(n);

  FullMatrix<double> local(n, n);
  dealii::Vector<double> load(n);
  const auto integrate = [&](const auto &cell) {
    const typename Triangulation<dim>::active_cell_iterator plain_cell(cell);
    FullMatrix<double> mass(m, m), moments(m, n);
    local = 0;
    load = 0;
    v.reinit(cell);
    q.reinit(plain_cell);
    for (const unsigned int p : v.quadrature_point_indices()) {
      for (unsigned int i = 0; i < m; ++i) {
        for (unsigned int j = 0; j < m; ++j)
          mass(i, j) += q[flux].value(i, p) * q[flux].value(j, p) * v.JxW(p);
        for (unsigned int j = 0; j < n; ++j)
          moments(i, j) -= v[inside].value(j, p) * q[flux].divergence(i, p) * v.JxW(p);
      }
      for (unsigned int j = 0; j < n; ++j)
        load[j] += v[inside].value(j, p) * v.JxW(p);
    }
    for (const unsigned int f : cell->face_indices()) {
      face_v.reinit(cell, f);
      face_q.reinit(plain_cell, f);
      for (const unsigned int p : face_v.quadrature_point_indices())
        for (unsigned int i = 0; i < m; ++i)
          for (unsigned int j = 0; j < n; ++j)
            moments(i, j) += face_v[on_faces].value(j, p) *
                             (face_q[flux].value(i, p) * face_v.normal_vector(p)) * face_v.JxW(p);
    }
    mass.gauss_jordan();
    local.triple_product(mass, moments, moments, true);
  };

  int level = -1;
  for (const auto &cell : dofs.active_cell_iterators()) {
    if (!cell->is_locally_owned())
      continue;
    if (std::exchange(level, cell->level()) != cell->level())
      integrate(cell);
    cell->get_dof_indices(indices);
    constraints.distribute_local_to_global(local, load, indices, matrix, rhs);
  }
  matrix.compress(VectorOperation::add);
  rhs.compress(VectorOperation::add);
}
} // namespace wgmg::test
