#pragma once

#include "base/dense.h"
#include "base/tensor.h"
#include "fe/quadrature.h"

namespace wgmg::internal
{
/// Polynomials that are orthonormal for the mean over a reference cell: Dubiner's on a simplex, by
/// rising degree, and products of Legendre's on a hypercube. The first is the constant one, so the
/// first coefficient of a function is its mean.
class Polynomials
{
public:
  /// P_degree or Q_degree. On a hypercube, `raised_axis` gets one degree more.
  Polynomials(const ReferenceCell &cell, unsigned int degree, int raised_axis = -1);

  /// P_degree by products of Legendre's on the unit hypercube, by rising degree.
  static Polynomials of_total_degree(int dim, unsigned int degree);

  std::size_t size() const { return degrees.size(); }
  unsigned int total_degree(std::size_t i) const;

  /// One row for each point, one column for each polynomial.
  Matrix values(const std::vector<Position> &points) const { return tabulate(points, -1); }
  Matrix derivatives(const std::vector<Position> &points, const int axis) const
  {
    return tabulate(points, axis);
  }

  /// All polynomials at a point in each lane. `gradients` may be null.
  void evaluate(const Vec3 &point, Batch *values, Vec3 *gradients = nullptr) const;

  /// From values at the points of `rule` to the coefficients of the L2 projection.
  Matrix projection(const Quadrature &rule) const;

private:
  Matrix tabulate(const std::vector<Position> &points, int axis) const;

  ReferenceCell cell;
  std::vector<std::array<unsigned int, 3>> degrees;

  /// One factor of the polynomials: (`z` (2x - t) + `t` t) times the one before it, plus `tt` t^2
  /// times the one before that. Here t is what the later axes leave of a simplex, or 1.
  struct Factor
  {
    int axis;
    unsigned int degree;
    double z, t, tt, norm;
  };
  std::vector<Factor> factors;
  std::vector<std::array<unsigned int, 3>> factors_of; ///< each polynomial

  void find_factors();
};
} // namespace wgmg::internal
