#include "fe/polynomials.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace wgmg::internal
{
namespace
{
/// A value with its derivative along one axis.
struct Dual
{
  double value;
  double slope = 0;
};

Dual operator+(const Dual &a, const Dual &b)
{
  return {a.value + b.value, a.slope + b.slope};
}

Dual operator*(const Dual &a, const Dual &b)
{
  return {a.value * b.value, a.value * b.slope + a.slope * b.value};
}

/// t^n P_n(2x/t - 1) for the Jacobi polynomial of weight (1 - x)^a. It has no pole at t = 0.
Dual scaled_jacobi(const unsigned int degree, const double a, const Dual &x, const Dual &t)
{
  const Dual z = Dual{2} * x + Dual{-1} * t;
  Dual before{1};
  if (degree == 0)
    return before;
  Dual now = Dual{(a + 2) / 2} * z + Dual{a / 2} * t;
  for (unsigned int n = 2; n <= degree; ++n) {
    const double s = 2 * n + a, divisor = 2 * n * (n + a) * (s - 2);
    const Dual next = Dual{(s - 1) / divisor} * (Dual{s * (s - 2)} * z + Dual{a * a} * t) * now +
                      Dual{-2 * (n + a - 1) * (n - 1) * s / divisor} * t * t * before;
    before = std::exchange(now, next);
  }
  return now;
}
} // namespace

Polynomials::Polynomials(const ReferenceCell &cell, const unsigned int degree,
                         const int raised_axis)
    : cell(cell)
{
  const auto highest = [&](const int axis) {
    return axis < cell.dim ? degree + (axis == raised_axis ? 1 : 0) : 0;
  };
  for (unsigned int k = 0; k <= highest(2); ++k)
    for (unsigned int j = 0; j <= highest(1); ++j)
      for (unsigned int i = 0; i <= highest(0); ++i)
        if (!cell.is_simplex() || i + j + k <= degree)
          degrees.push_back({i, j, k});
  if (cell.is_simplex())
    std::stable_sort(degrees.begin(), degrees.end(), [](const auto &a, const auto &b) {
      return a[0] + a[1] + a[2] < b[0] + b[1] + b[2];
    });
}

unsigned int Polynomials::total_degree(const std::size_t i) const
{
  return degrees[i][0] + degrees[i][1] + degrees[i][2];
}

Matrix Polynomials::tabulate(const std::vector<Position> &points, const int axis) const
{
  Matrix table(points.size(), size());
  for (std::size_t q = 0; q < points.size(); ++q)
    for (std::size_t i = 0; i < size(); ++i) {
      Dual product{1}, room{1};
      unsigned int inner_degree = total_degree(i);
      for (int d = cell.dim - 1; d >= 0; --d) {
        const unsigned int n = degrees[i][d];
        inner_degree -= n;
        const Dual x{points[q][d], d == axis ? 1.0 : 0.0};
        const double a = cell.is_simplex() ? 2.0 * inner_degree + d : 0;
        const double norm = std::sqrt((2 * n + a + 1) / (cell.is_simplex() ? d + 1 : 1));
        product = product * Dual{norm} * scaled_jacobi(n, a, x, room);
        if (cell.is_simplex())
          room = room + Dual{-1} * x;
      }
      table(q, i) = axis < 0 ? product.value : product.slope;
    }
  return table;
}

Matrix Polynomials::projection(const Quadrature &rule) const
{
  Matrix result = transpose(values(rule.points));
  for (std::size_t i = 0; i < result.rows; ++i)
    for (std::size_t q = 0; q < result.columns; ++q)
      result(i, q) *= rule.weights[q];
  return result;
}
} // namespace wgmg::internal
