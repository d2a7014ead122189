#pragma once

#include "mesh/reference_cell.h"

namespace wgmg::internal
{
/// A rule for the mean over a reference cell: the weights are positive and add up to one.
struct Quadrature
{
  /// A rule that is exact for polynomials of any given degree (in each variable, on a hypercube).
  Quadrature(const ReferenceCell &cell, unsigned int degree);

  std::size_t size() const { return weights.size(); }

  unsigned int degree;
  std::vector<Position> points;
  std::vector<double> weights;
};

/// The support points of a nodal basis of P_degree or Q_degree: an even lattice in a simplex, and
/// in a hypercube the Gauss-Lobatto points of FE_DGQ and FE_FaceQ.
std::vector<Position> nodes(const ReferenceCell &cell, unsigned int degree);
} // namespace wgmg::internal
