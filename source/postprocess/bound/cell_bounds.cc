#include "postprocess/bound/bound_terms.h"
#include "postprocess/residual_values.h"

namespace wgmg::internal
{
namespace
{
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
  if (has_reaction(space.problem()))
    return std::max(space.element().norm_degree, 2 * terms.s.element.degree);

  return space.table().curved.basis || any_field_varies(terms.flux.solution())
             ? space.element().norm_degree
             : 0;
}

/// The integrals over a cell or subcell, and the extremes on it. Densities are per unit of the
/// reference cell.
template <typename Number>
struct CellSums
{
  Number flux_square = 0.0, gradient_square = 0.0, reaction_square = 0.0, measure = 0.0;
  Number density_square = 0.0, source_square = 0.0; ///< of f - c u_0 - div sigma
  Number load = 0.0, load_size = 0.0, load_doubt = 0.0;
  Number poincare_square = 0.0, resistance = 0.0, stiffness = 0.0, least_reaction = HUGE_VAL;
};

class CellTerms
{
public:
  explicit CellTerms(BoundTerms &terms)
      : terms(terms), cell(terms.s.element.cell),
        gradient(terms.s.element, quadrature_degree(terms)),
        residuals(terms.flux, terms.balanced, terms.interior), s(terms.s, true)
  {
  }

  void add_all()
  {
    // The data may vary the most on subcells, which therefore get a rule of two degrees more.
    const unsigned int degree =
        std::max(quadrature_degree(terms), ReferenceGradient::least_degree(terms.s.element));
    const CellQuadrature quadrature(terms.s.table, degree + 2,
                                    watch_materials(terms.flux.solution()));
    Quadrature rule(cell, degree);
    rule.points = gradient.points;
    rule.weights = gradient.weights;
    quadrature.run_on_whole_cells(rule, [this](const SubcellValues &values) {
      const CellSums<Batch> sums = integrate(values);
      for (unsigned int l = 0; l < values.cells.n; ++l) {
        CellSums<double> own;
        add_lane(sums, l, own);
        own.stiffness = 0;
        finish(values.cells.cells[l], own);
      }
    });

    std::map<Index, CellSums<double>> rough;
    quadrature.run_on_subcells([&](const SubcellValues &values) {
      const CellSums<Batch> sums = integrate(values);
      for (unsigned int l = 0; l < values.cells.n; ++l)
        add_lane(sums, l, rough[values.cells.cells[l]]);
    });
    for (const auto &[number, sums] : rough)
      finish(number, sums);
    terms.obstacle = residuals.unbounded;
  }

private:
  static void add_lane(const CellSums<Batch> &part, const unsigned int l, CellSums<double> &sums)
  {
    sums.flux_square += part.flux_square[l];
    sums.gradient_square += part.gradient_square[l];
    sums.reaction_square += part.reaction_square[l];
    sums.measure += part.measure[l];
    sums.density_square += part.density_square[l];
    sums.source_square += part.source_square[l];
    sums.load += part.load[l];
    sums.load_size += part.load_size[l];
    sums.load_doubt += part.load_doubt[l];
    sums.poincare_square = std::max(sums.poincare_square, part.poincare_square[l]);
    sums.resistance = std::max(sums.resistance, part.resistance[l]);
    sums.stiffness = std::max(sums.stiffness, part.stiffness[l]);
    sums.least_reaction = std::min(sums.least_reaction, part.least_reaction[l]);
  }

  void finish(const Index number, const CellSums<double> &sums)
  {
    const Array<double> &moments = *terms.balanced.solution().values().source_moments;
    const double missed = sums.load - moments[number * terms.flux.space().element().interior_size];
    CellBound &bound = terms.cells[number];
    bound.poincare = std::sqrt(sums.poincare_square) / M_PI;
    bound.missed = std::abs(missed) < 1e-14 * sums.load_size ? 0 : missed;
    bound.missed_doubt = sums.load_doubt;
    bound.missed_scale = std::sqrt(sums.resistance / std::cbrt(sums.measure));
    bound.stiffness = sums.stiffness;
    terms.has_loads = terms.has_loads || sums.load_size + sums.load_doubt > 0;

    // A reaction holds the error down without Poincaré's inequality, and so needs no mean of zero.
    double oscillation = bound.poincare * std::sqrt(sums.density_square);
    if (const double held = std::sqrt(sums.source_square / sums.least_reaction);
        held < oscillation) {
      oscillation = held;
      bound.missed = bound.missed_doubt = 0;
    }
    bound.equilibrium = std::sqrt(sums.flux_square) + oscillation;
    bound.conformity = std::sqrt(sums.gradient_square);
    bound.other_squares = sums.reaction_square;
  }

  /// Payne and Weinberger's constant of a convex set is its diameter over pi, here in the metric
  /// J^T A^-1 J / m on the reference cell. For the unit cube its side takes the diameter's place.
  void note_constants(const SubcellValues &values, const std::size_t q, CellSums<Batch> &sums) const
  {
    const Mat3 &j = values.points.jacobian(q), &inverse_a = residuals.softest(q);
    const Batch factor = 1.0 / values.points.measure(q);
    Mat3 metric;
    for (int d = 0; d < 3; ++d)
      metric[d] = scaled(factor, dots(j, dots(inverse_a, j[d])));
    const bool keeps_shape =
        values.geometry.is_affine() &&
        (residuals.coefficient.is_scalar() || (values.subcells == nullptr && residuals.is_uniform));
    Batch square = 0.0;
    if (cell.is_simplex() && keeps_shape)
      for (int a = 0; a < cell.dim; ++a)
        for (int b = 0; b <= a; ++b)
          square = max(square, metric[a][a] + (b < a ? metric[b][b] - 2 * metric[a][b] : 0.0));
    else
      square = (cell.is_simplex() ? 2 : 1) * largest_row(metric, cell.dim);
    // The least coefficient lies beyond the outermost points.
    sums.poincare_square = max(sums.poincare_square, square * (1.0 + values.variation));
    sums.resistance = max(sums.resistance, largest_row(inverse_a, cell.dim));
    sums.stiffness = max(sums.stiffness, largest_row(residuals.stiffest(q), cell.dim));
  }

  CellSums<Batch> integrate(const SubcellValues &values)
  {
    residuals.reinit(values);
    if (values.subcells != nullptr || residuals.with_reaction)
      s.reinit(values.cells, values.points);
    if (values.subcells == nullptr) {
      nodal.resize(terms.s.element.size());
      slopes.resize(3 * values.size());
      load_cells(values.cells, terms.s.cells.data(), nodal.size(), nodal.data());
      for (std::size_t i = nodal.size(); i-- > 0;)
        nodal[i] -= nodal[0];
      gradient.apply(nodal.data(), slopes.data());
    }

    CellSums<Batch> sums;
    Batch g_energy = 0.0, s_energy = 0.0, sigma_energy = 0.0, work = 0.0, inverse_measure = 0.0;
    Mat3 to_space;
    for (std::size_t q = 0; q < values.size(); ++q) {
      if (q == 0 || !values.geometry.is_affine()) {
        to_space = cofactors(values.points.jacobian(q));
        const Batch factor = 1.0 / dot(to_space[0], values.points.jacobian(q)[0]);
        for (Vec3 &row : to_space)
          row = scaled(factor, row);
        inverse_measure = 1.0 / values.points.measure(q);
      }
      if (q == 0 || !values.geometry.is_affine() || !residuals.is_uniform)
        note_constants(values, q, sums);

      const Batch weight = values.weight(q), share = values.mean_weight(q);
      const Vec3 slope = combine(
          to_space, values.subcells != nullptr ? s.gradient(q) : vector_at(slopes.data(), q));
      const Vec3 own = residuals.g[q], flow = residuals.sigma[q], miss = subtract(own, slope);
      const Vec3 a_own = dots(residuals.coefficient[q], own);
      sums.flux_square += weight * residuals.flux_defect(q);
      sums.gradient_square += weight * dot(miss, dots(residuals.stiffest(q), miss));
      sums.measure += weight;
      g_energy += weight * dot(own, a_own);
      s_energy += weight * dot(slope, dots(residuals.stiffest(q), slope));
      sigma_energy += weight * dot(flow, dots(residuals.softest(q), flow));
      work -= weight * dot(flow, slope);

      const Batch doubt = residuals.source_doubt(q),
                  defect = abs(residuals.source_defect(q)) + doubt;
      sums.density_square += share * defect * defect;
      sums.source_square += share * defect * defect * inverse_measure;
      sums.load += share * residuals.load(q);
      sums.load_size += share * abs(residuals.load(q));
      sums.load_doubt += share * doubt;
      sums.least_reaction = min(sums.least_reaction, residuals.least_reaction(q));
      if (residuals.with_reaction) {
        const Batch mass = weight * residuals.largest_reaction(q);
        sums.reaction_square += mass * (residuals.u[q] - s[q]) * (residuals.u[q] - s[q]);
        g_energy += mass * residuals.u[q] * residuals.u[q];
      }
    }

    // Allowances for the rule's own error with a smooth coefficient. The energies need theirs,
    // since one of their bounds may be exact, as in a layered medium.
    const Batch square = values.variation * values.variation;
    Batch allowance = 0.25 * values.variation;
    for (unsigned int k = 0;
         k < terms.flux.space().element().degree + (values.subcells != nullptr ? 3 : 2); ++k)
      allowance *= square;
    sums.flux_square *= 1.0 + square;
    sums.gradient_square *= 1.0 + square;
    terms.g_energy += reduce(g_energy);
    terms.s_energy += reduce(s_energy * (1.0 + allowance));
    terms.sigma_energy += reduce(sigma_energy * (1.0 + allowance));
    terms.work += reduce(work);
    terms.measure += reduce(sums.measure);
    return sums;
  }

  BoundTerms &terms;
  const ReferenceCell cell;
  const ReferenceGradient gradient;
  ResidualValues residuals;
  NodalValues s;
  std::vector<Batch> nodal, slopes;
};
} // namespace

void add_cell_bounds(BoundTerms &terms)
{
  terms.cells.resize(terms.s.table.n_cells);
  terms.has_loads = has_reaction(terms.flux.space().problem());
  CellTerms(terms).add_all();
}
} // namespace wgmg::internal
