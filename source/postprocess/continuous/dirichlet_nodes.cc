#include "postprocess/continuous/dirichlet_nodes.h"

#include <wgmg/base/errors.h>

#include "fe/boundary_values.h"

namespace wgmg::internal
{
namespace
{
/// Evaluates boundary values at the nodes of cells.
class NodalData
{
public:
  NodalData(const ContinuousSpace &space, const Problem &problem)
      : space(space), problem(problem), geometry(space.table), points(space.element.nodes)
  {
  }

  void reinit(const CellBatch &batch)
  {
    cells = batch;
    geometry.reinit(batch);
    points.reinit(geometry);
  }

  /// A formula may be singular at a corner. It is then taken a little way toward the side's centre.
  double at(const unsigned int part, const unsigned int node, const unsigned int lane,
            const unsigned int side, const double depth = 0) const
  {
    const Field &field = condition_of(problem, part).value;
    Position x = points.position(node, lane);
    const CellTable &table = space.table;
    const Index cell = cells.cells[lane];
    x = shifted(x, difference(table.centre(cell, side), x), depth);
    Position normal = {};
    if (field.reads_face) {
      const Vec3 outward = points.normal(node, table.reference, side);
      normal = {outward[0][lane], outward[1][lane], outward[2][lane]};
      normal = scaled(normal, 1 / distance(normal, {}));
    }
    double value = 0;
    try {
      value = field.value_on_face(table.reference.dim, x, normal, table.regions[cell]);
    } catch (const InputError &) {
      x = shifted(x, difference(table.centre(cell, side), x), 1e-9);
      value = field.value_on_face(table.reference.dim, x, normal, table.regions[cell]);
    }
    return value - dot(problem.mean_gradient, x);
  }

  /// By how much the values on a side end apart from that at one of its vertices. Those of a
  /// continuous formula meet it, however steeply.
  double jump_at(const unsigned int part, const unsigned int node, const unsigned int lane,
                 const unsigned int side) const
  {
    if (condition_of(problem, part).value.is_constant() ||
        space.table.curved.contains(cells.cells[lane]))
      return 0;
    const double own = at(part, node, lane, side),
                 near = std::abs(at(part, node, lane, side, 1e-10) - own);
    return near > 0.9 * std::abs(at(part, node, lane, side, 1e-7) - own) ? near : 0;
  }

private:
  const ContinuousSpace &space;
  const Problem &problem;
  CellBatch cells = {};
  CellGeometry geometry;
  MappedPoints points;
};
} // namespace

DirichletNodes::DirichletNodes(const ContinuousSpace &space, const Problem &problem)
    : is_fixed(space.map.n_local()), values(space.zeros())
{
  const CellTable &table = space.table;
  NodalData data(space, problem);
  NodeVector counts = space.zeros(), parts = space.zeros();
  std::vector<std::pair<Index, double>> given;
  const auto give = [&](const Index node, const unsigned int part, const double value) {
    given.emplace_back(node, value);
    values[node] += value;
    parts[node] = counts[node]++ == 0 ? part : parts[node];
  };
  table.communicator().together([&] {
    for_each_boundary_batch(
        table, [&](const CellBatch &batch, const unsigned int side, const unsigned int part) {
          if (!table.is_dirichlet(table.face(batch.cells[0], side)))
            return;
          data.reinit(batch);
          for (unsigned int l = 0; l < batch.n; ++l)
            for (const unsigned int i : space.element.side_nodes[side]) {
              give(space.node(batch.cells[l], i), part, data.at(part, i, l, side));
              if (contains(space.element.vertex_nodes, i))
                jump = std::max(jump, data.jump_at(part, i, l, side));
            }
        });
  });

  // A coarse cell may touch a Dirichlet face with no more than an edge, whose nodes it then fixes.
  if (table.communicator().any(!space.constraints.empty())) {
    NodeVector all_counts = counts, all_parts = counts;
    for (std::size_t i = 0; i < parts.size(); ++i)
      all_parts[i] *= parts[i];
    space.sum_everywhere(all_counts);
    space.sum_everywhere(all_parts);
    table.communicator().together([&] {
      for (const auto &[node, cell, weights, stage] : space.constraints)
        for (const auto &[i, weight] : weights)
          if (all_counts[node] > 0 && all_counts[space.node(cell, i)] == 0) {
            const auto part = unsigned(all_parts[node] / all_counts[node]);
            data.reinit(consecutive_cells(cell, cell + 1));
            give(space.node(cell, i), part, data.at(part, i, 0, 0));
          }
    });
  }

  space.sum_everywhere(values);
  space.sum_everywhere(counts);
  for (std::size_t i = 0; i < values.size(); ++i)
    if (counts[i] > 0) {
      is_fixed[i] = true;
      values[i] /= counts[i];
    }
  for (const auto &[node, value] : given)
    jump = std::max(jump, std::abs(value - values[node]));
  jump = table.communicator().max(jump);
}
} // namespace wgmg::internal
