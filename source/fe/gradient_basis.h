#pragma once

#include <wgmg/fe/discretization.h>

#include "fe/polynomials.h"

namespace wgmg::internal
{
/// An orthonormal basis of the space of weak gradients on the reference cell: RT or BDM.
class GradientBasis
{
public:
  GradientBasis(const ReferenceCell &cell, unsigned int degree, GradientSpace space);

  std::size_t size() const { return n_functions; }

  /// Row 3q + d holds component d at point q, with one column for each function.
  Matrix values(const std::vector<Position> &points) const;

  /// One row for each point.
  Matrix divergences(const std::vector<Position> &points) const;

  /// Turns coefficients into those that evaluate() takes.
  void prepare(Batch *coefficients) const;

  /// A function and its divergence, at a point in each lane.
  std::pair<Vec3, Batch> evaluate(const Vec3 &point, const Batch *prepared) const;

private:
  /// Fills the columns of the radial functions with the spanning set `radial`, made orthonormal.
  void add_radial(const Matrix &radial, Matrix &table) const;

  ReferenceCell cell;

  /// The basis starts with these polynomials times the unit vector of their axis.
  std::vector<Polynomials> components;

  /// RT on a simplex ends with the radial functions (x - centre) p, for each p of highest degree.
  std::size_t n_radial = 0;
  std::size_t n_functions = 0;

  /// Column r combines all functions to the orthonormal form of radial function r.
  Matrix orthonormalization;
};
} // namespace wgmg::internal
