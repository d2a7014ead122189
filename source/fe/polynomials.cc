#include "fe/polynomials.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace wgmg::internal
{
namespace
{
struct Dual
{
  Batch value;
  Vec3 slope = {0.0, 0.0, 0.0};
};

Dual combined(const double a, const Dual &x, const double b, const Dual &y)
{
  return {a * x.value + b * y.value, add(scaled(a, x.slope), scaled(b, y.slope))};
}

Dual operator*(const Dual &a, const Dual &b)
{
  return {a.value * b.value, add(scaled(a.value, b.slope), scaled(b.value, a.slope))};
}

Batch combined(const double a, const Batch &x, const double b, const Batch &y)
{
  return a * x + b * y;
}

/// Calls `take(i, value)` for each polynomial. Number is Batch or Dual.
template <typename Number, typename Factors, typename Take>
void multiply_out(const Factors &factors,
                  const std::vector<std::array<unsigned int, 3>> &factors_of,
                  const std::array<Number, 3> &x, const bool is_simplex, const Take &take)
{
  thread_local std::vector<Number> line;
  line.resize(std::max(line.size(), factors.size()));
  const Number one = {1.0};
  std::array<Number, 3> room = {one, one, one};
  for (int d = 1; d >= 0 && is_simplex; --d)
    room[d] = combined(1, room[d + 1], -1, x[d + 1]);

  for (std::size_t k = 0; k < factors.size(); ++k) {
    const auto &[axis, degree, z, t, tt, norm] = factors[k];
    line[k] = degree == 0 ? one : combined(2 * z, x[axis], t - z, room[axis]) * line[k - 1];
    if (degree > 1)
      line[k] = combined(1, line[k], tt, room[axis] * room[axis] * line[k - 2]);
  }
  for (std::size_t k = 0; k < factors.size(); ++k)
    line[k] = combined(factors[k].norm, line[k], 0, one);
  for (std::size_t i = 0; i < factors_of.size(); ++i)
    take(i, line[factors_of[i][0]] * line[factors_of[i][1]] * line[factors_of[i][2]]);
}

bool is_of_lower_degree(const std::array<unsigned int, 3> &a, const std::array<unsigned int, 3> &b)
{
  return a[0] + a[1] + a[2] < b[0] + b[1] + b[2];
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
    std::stable_sort(degrees.begin(), degrees.end(), is_of_lower_degree);
  find_factors();
}

Polynomials Polynomials::of_total_degree(const int dim, const unsigned int degree)
{
  Polynomials result({CellKind::simplex, dim}, degree);
  result.cell.kind = CellKind::hypercube;
  result.find_factors();
  return result;
}

/// Each factor is t^n P_n(2x/t - 1) for the Jacobi polynomial of weight (1 - x)^a.
void Polynomials::find_factors()
{
  factors.clear();
  factors_of.assign(size(), {});
  for (int d = 0; d < 3; ++d) {
    const bool is_cone = cell.is_simplex() && d < cell.dim;
    const auto weight_of = [&](const std::size_t i) {
      return is_cone ? 2 * ((d > 0 ? degrees[i][0] : 0) + (d > 1 ? degrees[i][1] : 0)) + d : 0;
    };
    std::map<unsigned int, unsigned int> highest, firsts;
    for (std::size_t i = 0; i < size(); ++i)
      highest[weight_of(i)] = std::max(highest[weight_of(i)], degrees[i][d]);
    for (const auto &[weight, last] : highest) {
      firsts[weight] = factors.size();
      for (unsigned int n = 0; n <= last; ++n) {
        const double a = weight, s = 2 * n + a, divisor = n > 1 ? 2 * n * (n + a) * (s - 2) : 1;
        factors.push_back({d, n, n > 1 ? (s - 1) * s * (s - 2) / divisor : (a + 2) / 2,
                           n > 1 ? (s - 1) * a * a / divisor : a / 2,
                           -2 * (n + a - 1) * (n - 1.0) * s / divisor,
                           std::sqrt((s + 1) / (is_cone ? d + 1 : 1))});
      }
    }
    for (std::size_t i = 0; i < size(); ++i)
      factors_of[i][d] = firsts[weight_of(i)] + degrees[i][d];
  }
}

void Polynomials::evaluate(const Vec3 &point, Batch *values, Vec3 *gradients) const
{
  if (gradients == nullptr)
    return multiply_out(factors, factors_of, point, cell.is_simplex(),
                        [&](const std::size_t i, const Batch &value) { values[i] = value; });
  std::array<Dual, 3> x = {{{point[0]}, {point[1]}, {point[2]}}};
  for (int d = 0; d < cell.dim; ++d)
    x[d].slope[d] = 1.0;
  multiply_out(factors, factors_of, x, cell.is_simplex(),
               [&](const std::size_t i, const Dual &dual) {
                 values[i] = dual.value;
                 gradients[i] = dual.slope;
               });
}

unsigned int Polynomials::total_degree(const std::size_t i) const
{
  return degrees[i][0] + degrees[i][1] + degrees[i][2];
}

Matrix Polynomials::tabulate(const std::vector<Position> &points, const int axis) const
{
  Matrix table(points.size(), size());
  std::vector<Batch> values(size());
  std::vector<Vec3> gradients(axis < 0 ? 0 : size());
  for (Index first = 0; first < points.size(); first += lanes) {
    const CellBatch rows = consecutive_cells(first, Index(points.size()));
    evaluate(gathered([&](const unsigned int l) { return points[rows.cells[l]]; }), values.data(),
             axis < 0 ? nullptr : gradients.data());
    for (unsigned int l = 0; l < rows.n; ++l)
      for (std::size_t i = 0; i < size(); ++i)
        table(first + l, i) = axis < 0 ? values[i][l] : gradients[i][axis][l];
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
