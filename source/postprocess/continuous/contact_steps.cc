#include "postprocess/continuous/contact_steps.h"

#include "postprocess/continuous/dirichlet_nodes.h"
#include "postprocess/flux_values.h"

namespace wgmg::internal
{
Array<double> contact_steps(const Flux &flux, const LagrangeElement &element)
{
  const CellTable &table = flux.space().table();
  if (!table.communicator().any(
          std::any_of(table.contacts.begin(), table.contacts.end(),
                      [](const ContactSide &side) { return side.resistance > 0; })))
    return {};

  // Each side has half the jump. Where two contacts meet, a cell has both halves.
  const std::size_t n = element.size();
  Array<double> steps(table.n_cells * n, 0.0);
  std::vector<bool> is_set(steps.size());
  CellGeometry geometry(table);
  MappedPoints nodes(element.nodes);
  VectorValues sigma(flux.space());
  for (const ContactSide &side : table.contacts) {
    if (side.resistance == 0)
      continue;
    const CellBatch batch = consecutive_cells(side.cell, side.cell + 1);
    geometry.reinit(batch);
    nodes.reinit(geometry);
    sigma.reinit(batch, flux.values().flux, nodes);
    for (const unsigned int i : element.side_nodes[side.side]) {
      const Vec3 normal = nodes.normal(i, table.reference, side.side);
      steps[side.cell * n + i] +=
          0.5 * side.resistance * (dot(sigma[i], normal) / sqrt(dot(normal, normal)))[0];
      is_set[side.cell * n + i] = true;
    }
  }

  const ContinuousSpace space(table, element, ContinuousSpace::Contacts::open);
  NodeVector z = space.zeros(), counts = space.zeros();
  for (std::size_t k = 0; k < steps.size(); ++k) {
    z[space.node(k / n, k % n)] += steps[k];
    counts[space.node(k / n, k % n)] += is_set[k] ? 1 : 0;
  }
  space.sum_everywhere(z);
  space.sum_everywhere(counts);
  const DirichletNodes dirichlet(space, *flux.solution().values().problem);
  for (std::size_t i = 0; i < z.size(); ++i)
    z[i] = counts[i] > 0 && !dirichlet.is_fixed[i] ? z[i] / counts[i] : 0;
  space.distribute(z);
  for (std::size_t k = 0; k < steps.size(); ++k)
    steps[k] = z[space.node(k / n, k % n)];
  return steps;
}
} // namespace wgmg::internal
