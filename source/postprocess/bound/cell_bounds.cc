#include "fe/material_values.h"
#include "postprocess/bound/bound_terms.h"

namespace wgmg::internal
{
namespace
{
Mat3 inverse(const Mat3 &a)
{
  // Scaling first keeps the determinant within range.
  const Batch unit = 1.0 / (a[0][0] + a[1][1] + a[2][2]);
  const Mat3 near_one = {scaled(unit, a[0]), scaled(unit, a[1]), scaled(unit, a[2])};
  const Mat3 rows = cofactors(near_one);
  const Batch factor = unit / dot(rows[0], near_one[0]);
  return {scaled(factor, rows[0]), scaled(factor, rows[1]), scaled(factor, rows[2])};
}

/// Gershgorin's bound of the largest eigenvalue.
Batch largest_row(const Mat3 &m, const int dim)
{
  Batch largest = 0.0;
  for (int i = 0; i < dim; ++i)
    largest = max(largest, abs(m[i][0]) + abs(m[i][1]) + abs(m[i][2]));
  return largest;
}

/// Where all data are constant on straight cells, the least rule is exact.
unsigned int quadrature_degree(const BoundTerms &terms)
{
  const WeakSpaceBase &space = terms.flux.space();
  bool varies = space.table().curved.basis != nullptr;
  for (unsigned int region = 0; region <= space.problem().regions.size(); ++region)
    varies = varies || !material_of(space.problem(), region).coefficient.is_constant() ||
             !material_of(*terms.flux.solution().values().problem, region).source.is_constant();
  return varies ? space.element().norm_degree : 0;
}

class CellTerms
{
public:
  explicit CellTerms(BoundTerms &terms)
      : terms(terms), element(terms.flux.space().element()),
        gradient(terms.s.element, quadrature_degree(terms)), geometry(terms.s.table),
        points(gradient.points), coefficient(terms.flux.space()),
        source(terms.flux.space(), *terms.flux.solution().values().problem),
        g(element, gradient.points), sigma(element, gradient.points),
        divergence(element.gradient_basis.divergences(gradient.points)),
        values(std::max(terms.s.element.size(), element.gradient_size)), work(3 * gradient.size())
  {
  }

  void add(const CellBatch &batch)
  {
    geometry.reinit(batch);
    points.reinit(geometry);
    coefficient.reinit(batch, points);
    const auto [flux_square, gradient_square] = add_energies(batch);
    const auto [oscillation, missed] = source_defect(batch);
    const Batch poincare = sqrt(poincare_square) / M_PI;
    const Batch equilibrium = sqrt(flux_square) + poincare * oscillation;
    const Batch conformity = sqrt(gradient_square), scale = sqrt(resistance);
    for (unsigned int l = 0; l < batch.n; ++l) {
      const double measure = points.measure(0)[l];
      terms.cells[batch.cells[l]] = {
          equilibrium[l], conformity[l], 0,
          poincare[l],    missed[l],     scale[l] / std::sqrt(std::cbrt(measure))};
    }
  }

private:
  /// Payne and Weinberger's constant of a convex set is its diameter over pi, here in the metric
  /// J^T A^-1 J / m on the reference cell. For the unit cube its side takes the diameter's place.
  void note_constants(const std::size_t q, const Mat3 &inverse_a, const bool is_uniform)
  {
    const int dim = element.cell.dim;
    const Mat3 &j = points.jacobian(q);
    const Batch factor = 1.0 / points.measure(q);
    Mat3 metric;
    for (int d = 0; d < 3; ++d)
      metric[d] = scaled(factor, dots(j, dots(inverse_a, j[d])));
    Batch square = 0.0;
    if (element.cell.is_simplex() && is_uniform)
      for (int a = 0; a < dim; ++a)
        for (int b = 0; b <= a; ++b)
          square = max(square, metric[a][a] + (b < a ? metric[b][b] - 2 * metric[a][b] : 0.0));
    else
      square = (element.cell.is_simplex() ? 2 : 1) * largest_row(metric, dim);
    poincare_square = q == 0 ? square : max(poincare_square, square);
    resistance = max(q == 0 ? 0.0 : resistance, largest_row(inverse_a, dim));
  }

  std::array<Batch, 2> add_energies(const CellBatch &batch)
  {
    g.reinit(batch, terms.flux.values().gradient, points);
    sigma.reinit(batch, terms.balanced.values().flux, points);
    const std::size_t n = terms.s.element.size();
    load_cells(batch, terms.s.cells.data(), n, values.data());
    for (std::size_t i = n; i-- > 0;)
      values[i] -= values[0];
    gradient.apply(values.data(), work.data());

    const bool is_uniform = geometry.is_affine() && coefficient.is_constant();
    std::array<Batch, 7> sums;
    sums.fill(0.0);
    Mat3 inverse_a, to_space;
    for (std::size_t q = 0; q < gradient.size(); ++q) {
      const Mat3 &a = coefficient[q];
      if (q == 0 || !is_uniform) {
        inverse_a = inverse(a);
        to_space = cofactors(points.jacobian(q));
        const Batch factor = 1.0 / dot(to_space[0], points.jacobian(q)[0]);
        for (Vec3 &row : to_space)
          row = scaled(factor, row);
        note_constants(q, inverse_a, is_uniform);
      }
      const Batch weight = gradient.weights[q] * points.measure(q);
      const Vec3 slope = combine(to_space, vector_at(work.data(), q)), own = g[q], flow = sigma[q];
      const Vec3 a_own = dots(a, own), a_slope = dots(a, slope), back = dots(inverse_a, flow);
      sums[0] += weight * dot(internal::add(flow, a_own), internal::add(back, own));
      sums[1] += weight * dot(subtract(own, slope), subtract(a_own, a_slope));
      sums[2] += weight * dot(own, a_own);
      sums[3] += weight * dot(slope, a_slope);
      sums[4] += weight * dot(flow, back);
      sums[5] -= weight * dot(flow, slope);
      sums[6] += weight;
    }
    terms.g_energy += sum_of_lanes(sums[2], batch.n);
    terms.s_energy += sum_of_lanes(sums[3], batch.n);
    terms.sigma_energy += sum_of_lanes(sums[4], batch.n);
    terms.work += sum_of_lanes(sums[5], batch.n);
    terms.measure += sum_of_lanes(sums[6], batch.n);
    return {abs(sums[0]), abs(sums[1])};
  }

  /// The root mean square of m (f - div sigma) on the reference cell, and CellBound::missed.
  std::array<Batch, 2> source_defect(const CellBatch &batch)
  {
    source.reinit(batch, points);
    load_cells(batch, terms.balanced.values().flux.data(), element.gradient_size, values.data());
    divergence.apply(values.data(), work.data());
    const Array<double> &moments = *terms.flux.solution().values().source_moments;
    Batch square = 0.0, size = 0.0;
    Batch missed([&](auto l) { return -moments[batch.cells[l] * element.interior_size]; });
    for (std::size_t q = 0; q < gradient.size(); ++q) {
      const Batch density = source[q] * points.measure(q);
      square += gradient.weights[q] * (density - work[q]) * (density - work[q]);
      missed += gradient.weights[q] * density;
      size += gradient.weights[q] * abs(density);
    }
    terms.has_loads = terms.has_loads || any_of(size + abs(missed) > 0.0);
    where(abs(missed) < 1e-14 * size, missed) = 0.0;
    return {sqrt(square), missed};
  }

  BoundTerms &terms;
  const Element &element;
  const ReferenceGradient gradient;
  CellGeometry geometry;
  MappedPoints points;
  CoefficientValues coefficient;
  SourceValues source;
  VectorValues g, sigma;
  const Table divergence;
  std::vector<Batch> values, work;
  Batch poincare_square = 0.0, resistance = 0.0;
};
} // namespace

void add_cell_bounds(BoundTerms &terms)
{
  const Index n_cells = terms.s.table.n_cells;
  terms.cells.resize(n_cells);
  CellTerms cell_terms(terms);
  for (Index first = 0; first < n_cells; first += lanes)
    cell_terms.add(consecutive_cells(first, n_cells));
}
} // namespace wgmg::internal
