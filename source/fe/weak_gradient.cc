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

/// Up to the rounding of the vertices.
bool equal(const Mat3 &a, const Mat3 &b)
{
  for (int i = 0; i < 3; ++i)
    for (int j = 0; j <= i; ++j)
      if (any_of(!(abs(a[i][j] - b[i][j]) <= 4e-15 * min(a[i][i], a[j][j]))))
        return false;
  return true;
}

bool is_diagonal_matrix(const Mat3 &a)
{
  return all_of(a[1][0] == 0.0 && a[2][0] == 0.0 && a[2][1] == 0.0);
}

Table tabulate_constant_mass(const Element &element)
{
  const Quadrature rule(element.cell, 2 * element.degree + 2);
  const Matrix values = element.gradient_basis.values(rule.points);
  const std::size_t n = element.gradient_size;
  std::array<Matrix, 3> components;
  for (std::size_t a = 0; a < 3; ++a) {
    components[a] = Matrix(rule.size(), n);
    for (std::size_t q = 0; q < rule.size(); ++q)
      for (std::size_t i = 0; i < n; ++i)
        components[a](q, i) = std::sqrt(rule.weights[q]) * values(3 * q + a, i);
  }
  Matrix mass(packed_size(n), 6);
  for (std::size_t a = 0; a < 3; ++a)
    for (std::size_t b = 0; b <= a; ++b) {
      const Matrix means = transpose(components[a]) * components[b];
      for (std::size_t i = 0; i < n; ++i)
        for (std::size_t j = 0; j <= i; ++j)
          mass(packed(i, j), packed(a, b)) = means(i, j) + (a != b ? means(j, i) : 0);
    }
  return Table(mass);
}

/// x = L^-1 x for `count` vectors of `n` numbers, four at a time.
void solve_lower_for_all(const std::size_t n, const Batch *factor, const std::size_t count,
                         Batch *x)
{
  std::size_t first = 0;
  for (; first + 4 <= count; first += 4)
    solve_lower_for_four(n, factor, x + first * n, x + (first + 1) * n, x + (first + 2) * n,
                         x + (first + 3) * n);
  for (; first < count; ++first)
    solve_lower(n, factor, x + first * n);
}
} // namespace

WeakGradient::WeakGradient(const WeakSpaceBase &space)
    : element(space.element()), rule(element.cell, element.matrix_degree), geometry(space.table()),
      points(rule.points), coefficient(space),
      basis_values(element.gradient_basis.values(rule.points)),
      scratch(std::max(3 * rule.size(), element.gradient_size))
{
  if (element.cell.is_simplex())
    return;
  components.resize(element.gradient_size);
  for (std::size_t row = 0; row < 3 * rule.size(); ++row)
    for (const auto *entry = basis_values.begin(row); entry != basis_values.end(row); ++entry)
      components[entry->column] = row % 3;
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
    if (!constant_mass)
      constant_mass = tabulate_constant_mass(element);
    constant_mass->apply(entries.data(), matrix.data());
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
    is_diagonal = !components.empty() && is_diagonal_matrix(w);
    if (is_diagonal) {
      const Vec3 inverses = {1.0 / w[0][0], 1.0 / w[1][1], 1.0 / w[2][2]};
      factor.resize(element.gradient_size);
      for (std::size_t i = 0; i < factor.size(); ++i)
        factor[i] = inverses[components[i]];
      return;
    }
  } else {
    factored_metric.reset();
    is_diagonal = false;
  }
  weighted_mass(
      geometry.is_affine(), [this](const std::size_t q) { return metric(points, q); }, factor);
  cholesky(element.gradient_size, factor.data());
}

void WeakGradient::solve_mass(Batch *x) const
{
  if (is_diagonal)
    std::transform(factor.begin(), factor.end(), x, x, std::multiplies<>());
  else
    solve_cholesky(element.gradient_size, factor.data(), x);
}

void WeakGradient::gradient(const Batch *v, Batch *g) const
{
  element.moments.apply(v, g);
  solve_mass(g);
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
  solve_mass(sigma);
}

void WeakGradient::sparse_cell_matrix(const Mat3 &weight, Batch *matrix) const
{
  std::fill_n(matrix, packed_size(element.size()), 0.0);
  for (std::size_t k = 0; k < element.gradient_size; ++k) {
    const Batch c = weight[components[k]][components[k]] * factor[k] * factor[k];
    for (const auto *i = element.moments.begin(k); i != element.moments.end(k); ++i)
      for (const auto *j = element.moments.begin(k); j <= i; ++j)
        matrix[packed(i->column, j->column)] += i->value * j->value * c;
  }
}

void WeakGradient::cell_matrix(Batch *matrix)
{
  if (is_diagonal && coefficient.is_constant())
    if (const Mat3 weight = metric(points, 0, coefficient[0]); is_diagonal_matrix(weight))
      return sparse_cell_matrix(weight, matrix);

  const std::size_t n = element.gradient_size, size = element.size();
  columns.assign(size * n, 0.0);
  for (std::size_t i = 0; i < n; ++i)
    for (const auto *entry = element.moments.begin(i); entry != element.moments.end(i); ++entry)
      columns[entry->column * n + i] = entry->value;

  // If M_A = a M, and M = L L^T, the matrix is a (L^-1 D)^T (L^-1 D).
  const bool simple = !is_diagonal && coefficient.is_scalar() && coefficient.is_constant();
  if (!simple)
    weighted_mass(
        geometry.is_affine() && coefficient.is_constant(),
        [this](const std::size_t q) { return metric(points, q, coefficient[q]); },
        coefficient_mass);
  if (!is_diagonal)
    solve_lower_for_all(n, factor.data(), size, columns.data());
  std::fill_n(matrix, packed_size(size), 0.0);
  for (std::size_t i = 0; i < size; ++i) {
    Batch *column = &columns[i * n];
    if (simple)
      for (std::size_t k = 0; k < n; ++k)
        scratch[k] = coefficient[0][0][0] * column[k];
    else {
      if (is_diagonal)
        solve_mass(column);
      else
        solve_upper(n, factor.data(), column);
      multiply_packed(n, coefficient_mass.data(), column, scratch.data());
    }
    std::transform(scratch.begin(), scratch.begin() + n, scratch.begin(), std::negate<>());
    subtract_products(n, scratch.data(), columns.data(), i + 1, matrix + packed(i, 0));
  }
}
} // namespace wgmg::internal
