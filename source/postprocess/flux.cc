#include "fe/polytope/polynomial_gradient.h"
#include "fe/weak_gradient.h"
#include "postprocess/flux_values.h"

namespace wgmg
{
using namespace internal;

namespace
{
void find_mapped_flux(const Solution &solution, FluxValues &values)
{
  const Element &element = solution.space().element();
  const Index n_cells = solution.space().table().n_cells;
  const std::size_t n = element.gradient_size;
  WeakGradient weak(solution.space());
  std::vector<Batch> u(element.size()), g(n), sigma(n);
  for (Index first = 0; first < n_cells; first += lanes) {
    const CellBatch batch = consecutive_cells(first, n_cells);
    read_variation(solution, batch, u.data());
    weak.reinit(batch);
    weak.factor_mass_matrix();
    weak.gradient(u.data(), g.data());
    weak.flux(g.data(), sigma.data());
    store_cells(batch, g.data(), n, values.gradient.data());
    store_cells(batch, sigma.data(), n, values.flux.data());
  }
}

void find_polytope_flux(const Solution &solution, FluxValues &values)
{
  const Element &element = solution.space().element();
  const CellTable &table = solution.space().table();
  const std::size_t n = element.gradient_size;
  values.outflows.resize(table.cell_faces.size() * element.face_size);
  PolynomialGradient weak(solution.space());
  std::vector<double> u;
  for (Index cell = 0; cell < table.n_cells; ++cell) {
    weak.reinit(cell);
    u.resize(weak.size());
    read_variation(solution, cell, u.data());
    weak.apply(u.data(), &values.gradient[cell * n], &values.flux[cell * n],
               &values.outflows[table.first_side(cell) * element.face_size]);
  }
}
} // namespace

Flux::Flux(const Solution &solution) : function(solution)
{
  auto values = std::make_shared<FluxValues>();
  values->gradient.resize(space().table().n_cells * space().element().gradient_size);
  values->flux.resize(values->gradient.size());
  (space().table().polytopes ? find_polytope_flux : find_mapped_flux)(solution, *values);
  data = std::move(values);
}

VectorValues::VectorValues(const Element &element, const CellTable &table,
                           const bool with_divergence)
    : element(element), with_divergence(with_divergence),
      scalars(table, element.gradient_scalars, true, with_divergence),
      coefficients(element.gradient_size)
{
}

void VectorValues::reinit(const CellBatch &batch, const Array<double> &all_cells,
                          const MappedPoints &points)
{
  mapped = &points;
  values.resize(3 * points.size(), 0.0);
  divergences.assign(with_divergence ? points.size() : 0, 0.0);
  if (element.is_polynomial()) {
    scalars.reinit(batch, points);
    load_cells(scalars.cells, all_cells.data(), coefficients.size(), coefficients.data());
    const std::size_t n = element.gradient_scalars.size();
    for (std::size_t q = 0; q < points.size(); ++q)
      for (int d = 0; d < element.cell.dim; ++d) {
        const Batch *own = &coefficients[d * n];
        values[3 * q + d] = std::inner_product(own, own + n, scalars.at(q), Batch(0.0));
        if (with_divergence)
          divergences[q] += scalars.gradient(own, q)[d];
      }
    return;
  }

  load_cells(batch, all_cells.data(), coefficients.size(), coefficients.data());
  if (!points.are_fixed()) {
    element.gradient_basis.prepare(coefficients.data());
    for (std::size_t q = 0; q < points.size(); ++q) {
      const auto [value, divergence] =
          element.gradient_basis.evaluate(points.local(q), coefficients.data());
      std::copy(value.begin(), value.end(), &values[3 * q]);
      if (with_divergence)
        divergences[q] = divergence;
    }
    return;
  }

  if (std::exchange(tabulated_points, points.number()) != points.number()) {
    table = Table(element.gradient_basis.values(points.reference_points()));
    if (with_divergence)
      divergence_table = Table(element.gradient_basis.divergences(points.reference_points()));
  }
  table.apply(coefficients.data(), values.data());
  divergence_table.apply(coefficients.data(), divergences.data());
}

void internal::for_each_outflow(
    const Flux &flux, const std::function<void(Index, const double *, std::size_t)> &visit)
{
  const CellTable &table = flux.space().table();
  const Element &element = flux.space().element();
  for (Index cell = 0; cell < table.n_cells && table.polytopes; ++cell)
    visit(cell, &flux.values().outflows[table.first_side(cell) * element.face_size], 1);

  std::vector<Batch> sigma(element.gradient_size), moments(element.size());
  for (Index first = 0; first < table.n_cells && !table.polytopes; first += lanes) {
    const CellBatch batch = consecutive_cells(first, table.n_cells);
    load_cells(batch, flux.values().flux.data(), sigma.size(), sigma.data());
    element.moments.apply_transposed(sigma.data(), moments.data());
    for (unsigned int l = 0; l < batch.n; ++l)
      visit(first + l, numbers(moments.data()) + l, lanes);
  }
}
} // namespace wgmg
