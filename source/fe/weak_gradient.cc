#include "fe/weak_gradient.h"

#include "base/packed.h"

namespace wgmg::internal
{
namespace
{
/// The Gram matrix of the Piola-mapped unit vectors, times the measure: J^T J / m.
Mat3 metric(const MappedPoints &points, const std::size_t q)
{
  const Mat3 &j = points.jacobian(q);
  const Batch factor = 1.0 / points.measure(q);
  return {scaled(factor, dots(j, j[0])), scaled(factor, dots(j, j[1])),
          scaled(factor, dots(j, j[2]))};
}

/// J^T A J / m.
Mat3 metric(const MappedPoints &points, const std::size_t q, const Mat3 &a)
{
  const Mat3 &j = points.jacobian(q);
  const Batch factor = 1.0 / points.measure(q);
  return {scaled(factor, dots(j, dots(a, j[0]))), scaled(factor, dots(j, dots(a, j[1]))),
          scaled(factor, dots(j, dots(a, j[2])))};
}

bool equal(const Mat3 &a, const Mat3 &b)
{
  for (int i = 0; i < 3; ++i)
    for (int j = 0; j <= i; ++j)
      if (any_of(a[i][j] != b[i][j]))
        return false;
  return true;
}

Table tabulate_constant_mass(const Element &element)
{
  const Quadrature rule(element.cell, 2 * element.degree + 2);
  const Table values(element.gradient_basis.values(rule.points));
  Matrix mass(packed_size(element.gradient_size), 6);
  for (std::size_t q = 0; q < rule.size(); ++q)
    for (std::size_t a = 0; a < 3; ++a)
      for (std::size_t b = 0; b < 3; ++b)
        for (const auto *i = values.begin(3 * q + a); i != values.end(3 * q + a); ++i)
          for (const auto *j = values.begin(3 * q + b);
               j != values.end(3 * q + b) && j->column <= i->column; ++j)
            mass(packed(i->column, j->column), packed(std::max(a, b), std::min(a, b))) +=
                rule.weights[q] * i->value * j->value;
  return Table(mass);
}

Batch dot_product(const std::size_t n, const Batch *a, const Batch *b)
{
  Batch sum = 0.0;
  for (std::size_t i = 0; i < n; ++i)
    sum += a[i] * b[i];
  return sum;
}
} // namespace

WeakGradient::WeakGradient(const WeakSpaceBase &space)
    : element(space.element()), rule(element.cell, element.matrix_degree), geometry(space.table()),
      points(rule.points), coefficient(space),
      basis_values(element.gradient_basis.values(rule.points)),
      constant_mass(tabulate_constant_mass(element)),
      scratch(std::max(3 * rule.size(), element.gradient_size))
{
}

void WeakGradient::reinit(const CellBatch &batch)
{
  geometry.reinit(batch);
  points.reinit(geometry);
  coefficient.reinit(batch, points);
}

template <typename Weight>
void WeakGradient::weighted_mass(const bool constant, const Weight &weight,
                                 std::vector<Batch> &matrix)
{
  const std::size_t n = element.gradient_size;
  matrix.resize(packed_size(n));
  if (constant) {
    const Mat3 w = weight(0);
    const std::array<Batch, 6> entries = {w[0][0], w[1][0], w[1][1], w[2][0], w[2][1], w[2][2]};
    constant_mass.apply(entries.data(), matrix.data());
    return;
  }
  std::fill(matrix.begin(), matrix.end(), 0.0);
  const std::size_t dim = element.cell.dim;
  for (std::size_t q = 0; q < rule.size(); ++q) {
    const Mat3 w = weight(q);
    for (std::size_t a = 0; a < dim; ++a) {
      // Component a of W q_j, for all j.
      std::fill_n(scratch.begin(), n, 0.0);
      for (std::size_t b = 0; b < dim; ++b)
        for (const auto *j = basis_values.begin(3 * q + b); j != basis_values.end(3 * q + b); ++j)
          scratch[j->column] += j->value * w[a][b];
      for (const auto *i = basis_values.begin(3 * q + a); i != basis_values.end(3 * q + a); ++i) {
        Batch *row = &matrix[packed(i->column, 0)];
        const Batch value = rule.weights[q] * i->value;
        for (std::size_t j = 0, last = i->column; j <= last; ++j)
          row[j] += value * scratch[j];
      }
    }
  }
}

void WeakGradient::factor_mass_matrix()
{
  if (geometry.is_affine()) {
    const Mat3 w = metric(points, 0);
    if (factored_metric && equal(w, *factored_metric))
      return;
    factored_metric = w;
  } else
    factored_metric.reset();
  weighted_mass(
      geometry.is_affine(), [this](const std::size_t q) { return metric(points, q); }, factor);
  cholesky(element.gradient_size, factor.data());
}

void WeakGradient::gradient(const Batch *v, Batch *g) const
{
  element.moments.apply(v, g);
  solve_cholesky(element.gradient_size, factor.data(), g);
}

void WeakGradient::flux(const Batch *g, Batch *sigma)
{
  if (coefficient.is_scalar() && coefficient.is_constant()) {
    for (std::size_t i = 0; i < element.gradient_size; ++i)
      sigma[i] = -coefficient[0][0][0] * g[i];
    return;
  }
  basis_values.apply(g, scratch.data());
  for (std::size_t q = 0; q < rule.size(); ++q) {
    const Vec3 value = dots(coefficient[q], points.piola(q, vector_at(scratch.data(), q)));
    const Vec3 tested = scaled(-rule.weights[q], dots(points.jacobian(q), value));
    std::copy(tested.begin(), tested.end(), &scratch[3 * q]);
  }
  basis_values.apply_transposed(scratch.data(), sigma);
  solve_cholesky(element.gradient_size, factor.data(), sigma);
}

void WeakGradient::cell_matrix(Batch *matrix)
{
  const std::size_t n = element.gradient_size, size = element.size();
  columns.assign(size * n, 0.0);
  for (std::size_t i = 0; i < n; ++i)
    for (const auto *entry = element.moments.begin(i); entry != element.moments.end(i); ++entry)
      columns[entry->column * n + i] = entry->value;

  // If M_A = a M, and M = L L^T, the matrix is a (L^-1 D)^T (L^-1 D).
  const bool simple = coefficient.is_scalar() && coefficient.is_constant();
  if (!simple)
    weighted_mass(
        geometry.is_affine() && coefficient.is_constant(),
        [this](const std::size_t q) { return metric(points, q, coefficient[q]); },
        coefficient_mass);
  for (std::size_t i = 0; i < size; ++i) {
    Batch *column = &columns[i * n];
    solve_lower(n, factor.data(), column);
    if (simple)
      for (std::size_t k = 0; k < n; ++k)
        scratch[k] = coefficient[0][0][0] * column[k];
    else {
      solve_upper(n, factor.data(), column);
      multiply_packed(n, coefficient_mass.data(), column, scratch.data());
    }
    for (std::size_t j = 0; j <= i; ++j)
      matrix[packed(i, j)] = dot_product(n, scratch.data(), &columns[j * n]);
  }
}
} // namespace wgmg::internal
