#pragma once

#include "fe/material_values.h"
#include "fe/subcells/side_quadrature.h"

namespace wgmg::internal
{
/// The weak gradient in [P_l]^d on one polytope, with the stabilizer. The lanes of its batches hold
/// the simplices of the cell's fan.
///
/// The cell lists its unknowns side after side, and then its own. With an orthonormal basis of P_l,
/// the gradient is G v, and the cell's matrix is G^T M_A G + sum_f tau_f |f| (T_f v_0 - v_f)^2,
/// where T_f projects onto the face.
class PolynomialGradient
{
public:
  explicit PolynomialGradient(const WeakSpaceBase &space)
      : PolynomialGradient(space, space.element())
  {
  }
  PolynomialGradient(const WeakSpaceBase &space, const Element &element);

  void reinit(Index cell);

  std::size_t size() const { return n_unknowns; }

  /// The packed lower triangle. A kernel of more than the constants is an InputError.
  const std::vector<double> &cell_matrix();

  /// For the unknowns `v`: the weak gradient g and the flux -Q(A g), as coefficients of
  /// Element::gradient_scalars for one axis after another, and the moments of the conservative flux
  /// out of each side. Returns the energy.
  double apply(const double *v, double *gradient, double *flux, double *outflows);

  /// For each side, what it conducts from the middle of the cell to its face.
  std::vector<double> half_transmissibilities;
  double coefficient_size = 0; ///< the mean eigenvalue
  double variation = 1;        ///< of a diagonal entry within the cell, as a ratio

  /// The cell's largest conductance along some direction, over its smallest.
  double anisotropy() const;

private:
  void integrate_over_cell();
  void integrate_over_side(unsigned int side);
  void weigh_side(unsigned int side);
  void multiply_by_coefficient(const double *rows, std::size_t width, double *result) const;
  bool fill_matrix();

  const WeakSpaceBase &space;
  const CellTable &table;
  const Element &element;
  const std::size_t dim, n_face, n_cell, n_scalars; ///< the sizes of P_j, P_k and P_l
  Index cell = 0;
  std::size_t n_unknowns = 0;

  Fan fan;
  std::vector<Subcell> subcells;
  SubcellValues exact, fine; ///< for polynomials, and for a coefficient that varies
  BoundaryFace current = {};
  PolytopeFaceBasis face_basis;
  SideValues side_values;
  BasisValues cell_functions, scalars;
  CoefficientValues coefficient;

  std::array<Position, 3> mean_coefficient = {};
  std::vector<double> mass_factor;
  Matrix weighted_mass;        ///< M_A; empty if the coefficient is constant
  Matrix gradients, weighted;  ///< G and M_A G
  Matrix traces;               ///< T_f, face after face
  std::vector<double> weights; ///< tau_f |f|
  std::vector<double> matrix, scratch;
  std::vector<Batch> sums;
};
} // namespace wgmg::internal
