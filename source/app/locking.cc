#include "app/locking.h"

#include "postprocess/residual_values.h"

namespace wgmg::internal
{
Locking::Locking(const Flux &flux)
{
  constexpr double strong_anisotropy = 100;
  constexpr double fewest_cells = 50; // on fewer, any gradient scatters
  const CellTable &table = flux.space().table();
  const int dim = table.reference.dim;
  std::vector<std::pair<Index, Position>> gradients;
  std::vector<double> measures;
  ResidualValues residuals(flux, flux, interior_of(flux.solution()));
  CellQuadrature(table, flux.space().element().matrix_degree).run([&](const SubcellValues &values) {
    residuals.reinit(values);
    const Mat3 &a = residuals.stiffest(0), &inverse_a = residuals.softest(0);
    Batch size = 0.0, inverse_size = 0.0, load = 0.0, moment = 0.0;
    for (int d = 0; d < dim; ++d) {
      size += dot(a[d], a[d]);
      inverse_size += dot(inverse_a[d], inverse_a[d]);
    }
    const Vec3 centre = values.geometry.point(table.reference.centre());
    for (std::size_t q = 0; q < values.size(); ++q) {
      const Vec3 arm = subtract(values.points.position(q), centre);
      load += values.mean_weight(q) * residuals.load(q) / values.points.measure(q);
      moment += values.weight(q) * dot(arm, dots(inverse_a, arm));
    }
    for (unsigned int l = 0; l < values.cells.n; ++l)
      if (size[l] * inverse_size[l] > strong_anisotropy * strong_anisotropy) {
        const Index cell = values.cells.cells[l];
        source_energy += load[l] * load[l] * moment[l] / (dim * dim);
        if (material_of(flux.space().problem(), table.regions[cell]).coefficient.is_constant()) {
          gradients.emplace_back(cell, in_lane(residuals.g[0], l));
          measures.push_back(values.points.measure(0)[l]);
        }
      }
  });

  std::map<std::pair<Index, unsigned int>, std::pair<Position, double>>
      around; // a vertex, in a material
  for (std::size_t k = 0; k < gradients.size(); ++k)
    for (const Index vertex : table.corners(gradients[k].first)) {
      auto &[sum, measure] = around[{vertex, table.regions[gradients[k].first]}];
      sum = shifted(sum, gradients[k].second, measures[k]);
      measure += measures[k];
    }
  std::vector<double> sums = {source_energy, 0, 0, double(gradients.size())};
  for (std::size_t k = 0; k < gradients.size(); ++k)
    sums[1] += (dim + 1) * measures[k] * dot(gradients[k].second, gradients[k].second);
  for (const auto &[unused, own] : around)
    sums[2] += dot(own.first, own.first) / own.second;
  table.communicator().sum(sums);
  source_energy = sums[0];
  scatter = sums[3] >= fewest_cells && sums[1] > 0 ? 1 - sums[2] / sums[1] : 0;
}
} // namespace wgmg::internal
