#pragma once

#include "fe/element.h"
#include "fe/material_values.h"

namespace wgmg::internal
{
/// The weak gradient on a batch of cells: g = M^-1 D v, with M the mass matrix of the gradient
/// functions and D the matrix Element::moments.
class WeakGradient
{
public:
  explicit WeakGradient(const WeakSpaceBase &space);

  /// Moves to a batch and evaluates its geometry and coefficient.
  void reinit(const CellBatch &batch);

  /// Factors M. All that follows needs it.
  void factor_mass_matrix();

  /// The coefficients of the weak gradient of the function with the cell's unknowns `v`.
  void gradient(const Batch *v, Batch *g) const;

  /// The coefficients of the flux: minus the projection of A g.
  void flux(const Batch *g, Batch *sigma);

  /// The packed lower triangle of the cell matrix D^T M^-1 M_A M^-1 D.
  void cell_matrix(Batch *matrix);

  const Element &element;
  const Quadrature rule;
  CellGeometry geometry;
  MappedPoints points;
  CoefficientValues coefficient;

private:
  /// The packed matrix of the means of q_i^T W q_j, where W = weight(point) may be `constant`.
  template <typename Weight>
  void weighted_mass(bool constant, const Weight &weight, std::vector<Batch> &matrix);

  /// x = M^-1 x.
  void solve_mass(Batch *x) const;

  /// The matrix D^T C D with a diagonal C.
  void sparse_cell_matrix(const Mat3 &weight, Batch *matrix) const;

  Table basis_values;

  /// From the six entries of a constant W to that matrix. Boxes never need it.
  std::optional<Table> constant_mass;

  /// On a box M is diagonal, since each function has one component and they are orthonormal. Then
  /// `factor` holds the inverse of that diagonal.
  bool is_diagonal = false;
  std::vector<unsigned int> components; ///< of the functions on a hypercube

  std::vector<Batch> factor, coefficient_mass, columns, scratch;

  /// The W that `factor` belongs to, if it is constant. Equal cells repeat it from batch to batch.
  std::optional<Mat3> factored_metric;
};
} // namespace wgmg::internal
