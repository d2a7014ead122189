#include "fe/gradient_basis.h"

#include "base/packed.h"

namespace wgmg::internal
{
GradientBasis::GradientBasis(const ReferenceCell &cell, const unsigned int degree,
                             const GradientSpace space)
    : cell(cell)
{
  const bool bdm = space == GradientSpace::bdm;
  for (int d = 0; d < cell.dim; ++d) {
    components.emplace_back(cell, degree + (bdm ? 1 : 0), cell.is_simplex() ? -1 : d);
    n_functions += components.back().size();
  }
  if (!cell.is_simplex() || bdm)
    return;
  n_radial = Polynomials(cell.face(), degree).size();
  n_functions += n_radial;

  const Quadrature rule(cell, 2 * degree + 2);
  const Matrix spanning = values(rule.points);
  std::vector<double> gram(packed_size(n_functions), 0.0);
  for (std::size_t row = 0; row < spanning.rows; ++row)
    for (std::size_t i = 0; i < n_functions; ++i)
      for (std::size_t j = 0; j <= i; ++j)
        gram[packed(i, j)] += rule.weights[row / 3] * spanning(row, i) * spanning(row, j);
  cholesky(n_functions, gram.data());

  orthonormalization = Matrix(n_functions, n_radial);
  for (std::size_t r = 0; r < n_radial; ++r) {
    std::vector<double> column(n_functions, 0.0);
    column[n_functions - n_radial + r] = 1;
    solve_upper(n_functions, gram.data(), column.data());
    for (std::size_t i = 0; i < n_functions; ++i)
      orthonormalization(i, r) = column[i];
  }
}

void GradientBasis::add_radial(const Matrix &radial, Matrix &table) const
{
  const auto put = [&](const Matrix &columns) {
    for (std::size_t row = 0; row < table.rows; ++row)
      for (std::size_t r = 0; r < n_radial; ++r)
        table(row, n_functions - n_radial + r) = columns(row, r);
  };
  put(radial);
  if (orthonormalization.rows > 0)
    put(table * orthonormalization);
}

Matrix GradientBasis::values(const std::vector<Position> &points) const
{
  Matrix table(3 * points.size(), n_functions), radial(table.rows, n_radial);
  for (int d = 0; d < cell.dim; ++d) {
    const Matrix scalars = components[d].values(points);
    const std::size_t n = scalars.columns;
    for (std::size_t q = 0; q < points.size(); ++q) {
      for (std::size_t i = 0; i < n; ++i)
        table(3 * q + d, d * n + i) = scalars(q, i);
      for (std::size_t r = 0; r < n_radial; ++r)
        radial(3 * q + d, r) = (points[q][d] - cell.centre()[d]) * scalars(q, n - n_radial + r);
    }
  }
  add_radial(radial, table);
  return table;
}

void GradientBasis::prepare(Batch *coefficients) const
{
  const std::size_t first = n_functions - n_radial;
  const std::vector<Batch> radial(coefficients + first, coefficients + n_functions);
  std::fill_n(coefficients + first, n_radial, 0.0);
  for (std::size_t i = 0; i < n_functions; ++i)
    for (std::size_t r = 0; r < n_radial; ++r)
      coefficients[i] += orthonormalization(i, r) * radial[r];
}

std::pair<Vec3, Batch> GradientBasis::evaluate(const Vec3 &point, const Batch *prepared) const
{
  const std::size_t n = components[0].size();
  thread_local std::vector<Batch> scalars;
  thread_local std::vector<Vec3> slopes;
  scalars.resize(n);
  slopes.resize(n);
  Vec3 value = {0.0, 0.0, 0.0};
  Batch divergence = 0.0;
  for (int d = 0; d < cell.dim; ++d) {
    if (d == 0 || !cell.is_simplex())
      components[d].evaluate(point, scalars.data(), slopes.data());
    for (std::size_t i = 0; i < n; ++i) {
      value[d] += prepared[d * n + i] * scalars[i];
      divergence += prepared[d * n + i] * slopes[i][d];
    }
    const Batch arm = point[d] - cell.centre()[d];
    for (std::size_t r = 0, i = n - n_radial; r < n_radial; ++r, ++i) {
      value[d] += prepared[cell.dim * n + r] * arm * scalars[i];
      divergence += prepared[cell.dim * n + r] * (scalars[i] + arm * slopes[i][d]);
    }
  }
  return {value, divergence};
}

Matrix GradientBasis::divergences(const std::vector<Position> &points) const
{
  Matrix table(points.size(), n_functions), radial(table.rows, n_radial);
  for (int d = 0; d < cell.dim; ++d) {
    const Matrix scalars = components[d].values(points);
    const Matrix slopes = components[d].derivatives(points, d);
    const std::size_t n = scalars.columns;
    for (std::size_t q = 0; q < points.size(); ++q) {
      for (std::size_t i = 0; i < n; ++i)
        table(q, d * n + i) = slopes(q, i);
      for (std::size_t r = 0, i = n - n_radial; r < n_radial; ++r, ++i)
        radial(q, r) += scalars(q, i) + (points[q][d] - cell.centre()[d]) * slopes(q, i);
    }
  }
  add_radial(radial, table);
  return table;
}
} // namespace wgmg::internal
