#include <wgmg/postprocess/totals.h>

#include "postprocess/flux_values.h"

#include <numeric>

namespace wgmg
{
using namespace internal;

namespace
{
void integrate(const Solution &solution, Totals &result)
{
  const CellTable &table = solution.space().table();
  const unsigned int degree = solution.space().element().degree;
  CellGeometry geometry(table);
  long double measure = 0, integral = 0;
  const auto add_cells = [&](const bool curved, const unsigned int jacobian_degree) {
    const Quadrature rule(table.reference, degree + jacobian_degree);
    MappedPoints points(rule.points);
    InteriorValues u(solution, rule.points);
    for (Index first = 0; first < table.n_cells; first += lanes) {
      const CellBatch batch = consecutive_cells(first, table.n_cells);
      geometry.reinit(batch);
      if (geometry.is_curved() != curved)
        continue;
      points.reinit(geometry);
      u.reinit(batch);
      Batch measures = 0.0, integrals = 0.0;
      for (std::size_t q = 0; q < rule.size(); ++q) {
        measures += rule.weights[q] * points.measure(q);
        integrals += rule.weights[q] * points.measure(q) * u[q];
      }
      measure += sum_of_lanes(measures, batch.n);
      integral += sum_of_lanes(integrals, batch.n);
    }
  };
  add_cells(false, table.reference.is_simplex() ? 0 : 2);
  if (table.curved.basis)
    add_cells(true, table.curved.basis->degree + 1);
  result.measure = table.communicator().sum(double(measure));
  result.integral = table.communicator().sum(double(integral));
}

/// The flux through a subface, from the moments on the whole side, which lie `lanes` apart.
double through_subface(const Table &link, const double *moments)
{
  double sum = 0;
  for (std::size_t i = 0; i < link.n_rows(); ++i)
    if (link.begin(i) != link.end(i) && link.begin(i)->column == 0)
      sum += link.begin(i)->value * moments[i * lanes];
  return sum;
}

void balance_fluxes(const Flux &flux, Totals &result)
{
  const CellTable &table = flux.space().table();
  const Element &element = flux.space().element();
  const Array<double> &sources = *flux.solution().values().source_moments;

  // D^T sigma holds the moments of sigma.n on each face, the integral first.
  Array<double> sums(table.n_faces, 0.0);
  std::vector<Batch> sigma(element.gradient_size), moments(element.size());
  Batch largest_flux = 0.0, largest_defect = 0.0;
  for (Index first = 0; first < table.n_cells; first += lanes) {
    const CellBatch batch = consecutive_cells(first, table.n_cells);
    load_cells(batch, flux.values().flux.data(), sigma.size(), sigma.data());
    element.moments.apply_transposed(sigma.data(), moments.data());
    Batch defect([&](auto l) { return sources[batch.cells[l] * element.interior_size]; });
    for (unsigned int side = 0; side < element.n_faces; ++side) {
      const Batch &outflow = moments[side * element.face_size];
      defect -= outflow;
      largest_flux = max(largest_flux, abs(outflow));
      for (unsigned int l = 0; l < batch.n; ++l)
        table.for_each_face(batch.cells[l], side, [&](const Index face, const FaceLink link) {
          const double *own = numbers(&outflow) + l;
          sums[face] += link.is_subface() ? through_subface(element.links[link.code], own) : *own;
        });
    }
    largest_defect = max(largest_defect, abs(defect));
  }
  table.free_faces.add_to_owners(sums.data());

  result.outflow.assign(flux.space().problem().boundary_parts.size() + 1, 0.0);
  for (const BoundaryFace &face : table.boundary)
    result.outflow[std::min<std::size_t>(face.part, result.outflow.size() - 1)] +=
        std::exchange(sums[table.face(face.cell, face.side)], 0.0);
  double defect = hmax(largest_defect);
  for (Index face = 0; face < table.free_faces.n_owned(); ++face)
    defect = std::max(defect, std::abs(sums[face]));

  const Communicator &comm = table.communicator();
  comm.sum(result.outflow);
  defect = comm.max(defect);
  const double scale = comm.max(hmax(largest_flux));
  result.imbalance = defect > 0 ? defect / (scale > 0 ? scale : defect) : 0;
}
} // namespace

Totals totals(const Flux &flux)
{
  Totals result;
  integrate(flux.solution(), result);
  balance_fluxes(flux, result);
  return result;
}

double energy_product(const Flux &u, const Solution &v)
{
  const CellTable &table = v.space().table();
  const Element &element = v.space().element();
  AssertDimension(u.values().flux.size(), table.n_cells * element.gradient_size);

  // sigma is minus the projection of A grad_w u, and (sigma, grad_w v) = sigma^T D v.
  std::vector<Batch> sigma(element.gradient_size), values(element.size()),
      moments(element.gradient_size);
  long double sum = 0;
  for (Index first = 0; first < table.n_cells; first += lanes) {
    const CellBatch batch = consecutive_cells(first, table.n_cells);
    load_cells(batch, u.values().flux.data(), sigma.size(), sigma.data());
    read_variation(v, batch, values.data());
    element.moments.apply(values.data(), moments.data());
    sum -= sum_of_lanes(std::inner_product(sigma.begin(), sigma.end(), moments.begin(), Batch(0.0)),
                        batch.n);
  }
  return table.communicator().sum(double(sum));
}
} // namespace wgmg
