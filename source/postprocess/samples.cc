#include <wgmg/base/errors.h>
#include <wgmg/postprocess/samples.h>

#include "fe/material_values.h"
#include "fe/subcells/cell_quadrature.h"
#include "postprocess/continuous/continuous_values.h"
#include "postprocess/flux_values.h"
#include "postprocess/lattice.h"
#include "postprocess/polytope_samples.h"

namespace wgmg
{
using namespace internal;

namespace
{
void sample_points(const Flux &flux, const ContinuousValues *s, const Lattice &lattice,
                   Samples &samples)
{
  const CellTable &table = flux.space().table();
  const std::size_t n = lattice.points.size();
  samples.positions.resize(3 * n * table.n_cells);
  samples.solution.resize(n * table.n_cells);
  samples.flux.resize(3 * n * table.n_cells);
  samples.continuous_solution.resize(s != nullptr ? n * table.n_cells : 0);

  const Table s_basis(s != nullptr ? s->element.values(lattice.points) : Matrix());
  std::vector<Batch> s_nodes(s != nullptr ? s->element.size() : 0), s_values(n);
  CellGeometry geometry(table);
  MappedPoints points(lattice.points);
  FunctionValues u(table, interior_of(flux.solution()));
  VectorValues sigma(flux.space());
  for (Index first = 0; first < table.n_cells; first += lanes) {
    const CellBatch batch = consecutive_cells(first, table.n_cells);
    geometry.reinit(batch);
    points.reinit(geometry);
    u.reinit(batch, points);
    sigma.reinit(batch, flux.values().flux, points);
    if (s != nullptr) {
      load_cells(batch, s->cells.data(), s_nodes.size(), s_nodes.data());
      s_basis.apply(s_nodes.data(), s_values.data());
    }
    const Batch orientation = determinant(geometry.edges());
    for (std::size_t q = 0; q < n; ++q) {
      const Vec3 value = sigma[q];
      for (unsigned int l = 0; l < batch.n; ++l) {
        const std::size_t place =
            batch.cells[l] * n + (orientation[l] < 0 ? lattice.mirrored[q] : q);
        samples.solution[place] = u[q][l];
        if (s != nullptr)
          samples.continuous_solution[place] = s_values[q][l];
        for (std::size_t d = 0; d < 3; ++d) {
          samples.positions[3 * place + d] = points.coordinates()[d * n + q][l];
          samples.flux[3 * place + d] = value[d][l];
        }
      }
    }
  }
}

void sample_coefficient(const WeakSpaceBase &space, Samples &samples)
{
  const CellTable &table = space.table();
  bool tensor = space.problem().material.coefficient.n_components() > 1;
  for (const Region &region : space.problem().regions)
    tensor = tensor || region.material.coefficient.n_components() > 1;
  samples.coefficient_components = tensor ? 9 : 1;
  const std::size_t n = samples.coefficient_components;
  const int dim = table.reference.dim;
  samples.coefficient.assign(table.n_cells * n, 0.0);
  CoefficientValues coefficient(space);
  CellQuadrature(table, space.element().matrix_degree).run([&](const SubcellValues &values) {
    coefficient.reinit(values.cells, values.points);
    const Batch share = values.share / Batch([&](auto l) {
                          return table.polytopes ? table.frames[values.cells.cells[l]].measure : 1;
                        });
    std::array<Batch, 9> mean;
    mean.fill(0.0);
    for (int i = 0; i < (tensor ? dim : 1); ++i)
      for (int j = 0; j < (tensor ? dim : 1); ++j) {
        for (std::size_t q = 1; q < values.size() && !coefficient.is_constant(); ++q)
          mean[3 * i + j] += values.rule.weights[q] * (coefficient[q][i][j] - coefficient[0][i][j]);
        mean[3 * i + j] = share * (mean[3 * i + j] + coefficient[0][i][j]);
      }
    add_to_cells(values.cells, mean.data(), n, samples.coefficient.data());
  });
}

Samples sample_all(const Flux &flux, const ContinuousValues *s)
{
  const CellTable &table = flux.space().table();
  Samples samples;
  samples.dim = table.reference.dim;
  samples.material.assign(table.material_ids.begin(), table.material_ids.end());
  samples.first_cell = flux.space().first_cell();
  if (table.polytopes)
    sample_polytopes(flux, s, samples);
  else {
    const Lattice lattice(table.reference,
                          std::max(flux.space().element().degree + 1,
                                   table.curved.basis ? table.curved.basis->degree : 1));
    samples.kind = table.reference.kind;
    samples.points_per_cell = lattice.points.size();
    samples.pieces = lattice.pieces;
    sample_points(flux, s, lattice, samples);
  }
  sample_coefficient(flux.space(), samples);
  return samples;
}
} // namespace

Samples sample(const Flux &flux)
{
  return sample_all(flux, nullptr);
}

Samples sample(const Flux &flux, const ContinuousSolution &continuous)
{
  return sample_all(flux, &continuous.values());
}

void add_error(Samples &samples, const ExactSolution &exact)
{
  samples.error.assign(samples.solution.size(), 0.0);
  std::vector<double> x;
  const std::function<void(std::size_t, std::size_t)> fill = [&](const std::size_t first,
                                                                 const std::size_t n) {
    x.resize(3 * n);
    for (std::size_t i = 0; i < 3 * n; ++i)
      x[i % 3 * n + i / 3] = samples.positions[3 * first + i];
    try {
      exact.value.evaluate(samples.dim, n, x.data(), &samples.error[first]);
      for (std::size_t p = first; p < first + n; ++p)
        samples.error[p] -= samples.solution[p];
    } catch (const InputError &) { // a formula may be singular at a vertex
      samples.error[first] = 0;
      if (n > 1) {
        fill(first, n / 2);
        fill(first + n / 2, n - n / 2);
      }
    }
  };
  constexpr std::size_t block_size = 1024;
  for (std::size_t first = 0; first < samples.error.size(); first += block_size)
    fill(first, std::min(block_size, samples.error.size() - first));
}
} // namespace wgmg
