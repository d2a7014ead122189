#pragma once

#include "base/table.h"
#include "fe/face_link.h"
#include "fe/gradient_basis.h"

namespace wgmg::internal
{
/// The weak element on the reference cell.
///
/// A cell lists its unknowns face after face, and then its own. Integrals over reference cells are
/// means, and a gradient function is mapped as q = J q_ref / m, with m = |det J| times the
/// measure of the reference cell: the Piola map. Then all cells share the matrix `moments`.
///
/// With polynomial gradients there is no reference cell. The bases are then in the coordinates of
/// each cell's Frame, PolynomialGradient takes the place of `moments`, and `n_faces` is zero.
struct Element
{
  Element(const ReferenceCell &cell, const Discretization &settings);

  bool is_polynomial() const { return settings.is_polynomial(); }

  Discretization settings;
  ReferenceCell cell;
  unsigned int degree; ///< of u_0
  unsigned int face_degree;
  Polynomials cell_basis;
  Polynomials face_basis;
  GradientBasis gradient_basis;
  Polynomials gradient_scalars; ///< of each component of a polynomial gradient

  std::size_t n_faces;
  std::size_t face_size;     ///< unknowns of one face
  std::size_t boundary_size; ///< unknowns of all faces of a cell
  std::size_t interior_size; ///< unknowns of the cell itself
  std::size_t gradient_size;

  /// D: from a weak function v to -(v_0, div q) + <v_b, q.n> for each gradient function q.
  Table moments;

  /// By link code, from the coefficients of a face to those of the side of a cell.
  std::vector<Table> links;

  /// From the values of a P1 or Q1 function at a face's corners to its projection onto the face.
  Matrix corner_projection;

  /// The degrees that quadrature rules must be exact for: with the source and boundary data; with
  /// the coefficient; and in norms.
  unsigned int load_degree;
  unsigned int matrix_degree;
  unsigned int norm_degree;

  std::size_t size() const { return boundary_size + interior_size; }
};
} // namespace wgmg::internal
