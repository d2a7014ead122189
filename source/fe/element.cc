#include "fe/element.h"

#include <wgmg/base/errors.h>

#include <string>

namespace wgmg::internal
{
namespace
{
unsigned int checked_degree(const ReferenceCell &cell, const Discretization &settings)
{
  if (settings.gradient_space == GradientSpace::bdm && !cell.is_simplex())
    throw InputError("the gradient space BDM needs simplices. Choose RT, or a mesh of simplices.");
  if (settings.degree > Discretization::max_degree(cell.dim))
    throw InputError("the degree can be at most " +
                     std::to_string(Discretization::max_degree(cell.dim)) + " in this dimension.");
  if (!settings.is_polynomial() &&
      (settings.cell_degree || settings.gradient_degree || settings.stabilizer))
    throw InputError("a cell degree, a gradient degree and a stabilizer need the gradient space "
                     "polynomial.");
  if (const unsigned int most = Discretization::max_cell_degree(cell.dim);
      settings.is_polynomial() && std::max(settings.degree + 1, settings.degree_in_cells()) > most)
    throw InputError("with polynomial gradients, the degree can be at most " +
                     std::to_string(most - 1) + " in this dimension, and the cell degree " +
                     std::to_string(most) + ".");
  if (const unsigned int most = Discretization::max_gradient_degree(cell.dim);
      settings.gradient_degree.value_or(0) > most)
    throw InputError("the gradient degree can be at most " + std::to_string(most) +
                     " in this dimension.");
  if (const double rho = settings.stabilizer.value_or(0); !(rho >= 0 && std::isfinite(rho)))
    throw InputError("the stabilizer must not be negative.");
  if (settings.quadrature_degree.value_or(0) > Discretization::max_quadrature_degree)
    throw InputError("the quadrature degree can be at most " +
                     std::to_string(Discretization::max_quadrature_degree) + ".");
  if (const unsigned int degree = settings.geometry_degree.value_or(1);
      degree < 1 || degree > Discretization::max_geometry_degree)
    throw InputError("the geometry degree must be from 1 to " +
                     std::to_string(Discretization::max_geometry_degree) + ".");
  return settings.degree_in_cells();
}

Polynomials basis_of(const ReferenceCell &cell, const unsigned int degree,
                     const Discretization &settings)
{
  return settings.is_polynomial() ? Polynomials::of_total_degree(cell.dim, degree)
                                  : Polynomials(cell, degree);
}

Matrix moment_matrix(const Element &element)
{
  const ReferenceCell &cell = element.cell;
  Matrix moments(element.gradient_size, element.size());
  const auto put = [&](const Matrix &block, const std::size_t first, const double sign) {
    for (std::size_t j = 0; j < block.rows; ++j)
      for (std::size_t i = 0; i < block.columns; ++i)
        moments(i, first + j) = sign * block(j, i);
  };

  const Quadrature face_rule(cell.face(), 2 * element.face_degree);
  for (unsigned int f = 0; f < element.n_faces; ++f) {
    const Matrix values = element.gradient_basis.values(cell.on_face(f, face_rule.points));
    Matrix normal_values(face_rule.size(), element.gradient_size);
    const Position normal = cell.face_normal(f);
    for (std::size_t row = 0; row < values.rows; ++row)
      for (std::size_t i = 0; i < values.columns; ++i)
        normal_values(row / 3, i) += normal[row % 3] * values(row, i);
    put(element.face_basis.projection(face_rule) * normal_values, f * element.face_size, 1);
  }
  const Quadrature rule(cell, 2 * element.degree);
  put(element.cell_basis.projection(rule) * element.gradient_basis.divergences(rule.points),
      element.boundary_size, -1);
  return moments;
}

Matrix project_corners(const Element &element)
{
  const ReferenceCell face = element.cell.face();
  const Quadrature rule(face, element.face_degree + 1);
  Matrix hats(rule.size(), face.n_vertices());
  for (std::size_t q = 0; q < hats.rows; ++q)
    for (unsigned int v = 0; v < hats.columns; ++v)
      hats(q, v) = face.hat(v, rule.points[q]);
  Matrix projection = element.face_basis.projection(rule) * hats;
  for (double &value : projection.values)
    if (std::abs(value) < 1e-13)
      value = 0;
  return projection;
}
} // namespace

Element::Element(const ReferenceCell &cell, const Discretization &settings)
    : settings(settings), cell(cell), degree(checked_degree(cell, settings)),
      face_degree(settings.degree_on_faces()), cell_basis(basis_of(cell, degree, settings)),
      face_basis(basis_of(cell.face(), face_degree, settings)),
      gradient_basis(cell, is_polynomial() ? 0 : degree, settings.gradient_space),
      gradient_scalars(Polynomials::of_total_degree(
          cell.dim, is_polynomial() ? settings.degree_of_gradients() : 0)),
      n_faces(is_polynomial() ? 0 : cell.n_faces()), face_size(face_basis.size()),
      boundary_size(n_faces * face_size), interior_size(cell_basis.size()),
      gradient_size(is_polynomial() ? cell.dim * gradient_scalars.size() : gradient_basis.size())
{
  // A rule too weak for the products of basis functions would make a singular matrix.
  const unsigned int highest = std::max(face_degree + 1, degree);
  load_degree = std::max(settings.quadrature_degree.value_or(2 * highest), 2 * face_degree);
  matrix_degree = std::max({load_degree, degree + settings.degree_of_gradients(),
                            2 * (is_polynomial() ? settings.degree_of_gradients() : degree) + 2});
  norm_degree =
      std::max({settings.quadrature_degree.value_or(2 * highest + 2), matrix_degree, 2 * degree});
  if (is_polynomial()) {
    links.emplace_back(identity(face_size));
    return;
  }
  moments = Table(moment_matrix(*this));
  for (const Matrix &matrix : link_matrices(cell.face(), face_degree))
    links.emplace_back(matrix);
  corner_projection = project_corners(*this);
}
} // namespace wgmg::internal
