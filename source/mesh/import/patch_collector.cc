#include "mesh/import/patch_collector.h"

#include "base/positions.h"
#include "mesh/curved/bubbles.h"

#include <algorithm>

namespace wgmg::internal
{
namespace
{
ReferenceCell shape_of(const std::size_t n_corners)
{
  return {n_corners == 3 ? CellKind::simplex : CellKind::hypercube, n_corners == 2 ? 1 : 2};
}

/// Where the inner lattice of a straight edge or face lies.
template <typename Corner>
std::vector<Position> straight_lattice(const std::vector<Corner> &corners,
                                       const unsigned int degree,
                                       const std::vector<Position> &positions)
{
  const ReferenceCell shape = shape_of(corners.size());
  std::vector<Position> points = inner_lattice(shape, degree);
  for (Position &point : points) {
    Position sum = {};
    for (unsigned int v = 0; v < corners.size(); ++v)
      sum = shifted(sum, positions[corners[v]], shape.hat(v, point));
    point = sum;
  }
  return points;
}
} // namespace

const std::vector<PatchCollector::Layout> &PatchCollector::layouts_of(const ElementType &type)
{
  std::vector<Layout> &all = layouts[type.nodes];
  if (!all.empty())
    return all;
  const auto add_layout = [&](Layout layout) {
    for (const Position &point : straight_lattice(layout.corners, type.order, *type.nodes))
      for (unsigned int node = 0; node < type.n_nodes; ++node)
        if (distance((*type.nodes)[node], point) < 1e-6)
          layout.inner.push_back(node);
    all.push_back(std::move(layout));
    return all.size() - 1;
  };
  const ElementTopology &shape = topology(type.shape);
  if (shape.dim == 1) {
    add_layout({{0, 1}, {}, {}});
    return all;
  }
  std::vector<unsigned int> whole = {0, 1, 2, 3};
  whole.resize(shape.n_corners);
  for (const auto &around : shape.dim == 3 ? shape.faces : std::vector(1, whole)) {
    Layout face = {around, {}, {}};
    for (std::size_t k = 0; k < around.size(); ++k)
      face.edges.push_back(add_layout({{around[k], around[(k + 1) % around.size()]}, {}, {}}));
    if (around.size() == 4)
      std::swap(face.corners[2], face.corners[3]);
    add_layout(face);
  }
  return all;
}

void PatchCollector::add(const ElementType &type, const std::vector<Index> &nodes,
                         const Index groups)
{
  if (type.order < 2 || type.shape == ElementShape::point)
    return;
  const bool is_element = topology(type.shape).dim < 3;
  std::vector<bool> is_curved;
  for (const Layout &layout : layouts_of(type)) {
    // A serendipity element has no nodes within its faces.
    Patch patch = {{}, layout.inner.empty() ? 1 : type.order, {}};
    for (const unsigned int corner : layout.corners)
      patch.corners.push_back(nodes[corner]);
    for (const unsigned int node : layout.inner)
      patch.points.push_back(positions[nodes[node]]);

    const std::vector<Position> straight = straight_lattice(patch.corners, patch.degree, positions);
    const Position &first = positions[patch.corners[0]];
    const double noise =
        1e-7 * distance(first, positions[patch.corners[1]]) + 1e-14 * distance(first, {});
    is_curved.push_back(
        std::any_of(layout.edges.begin(), layout.edges.end(),
                    [&](const std::size_t edge) { return is_curved[edge]; }) ||
        !std::equal(straight.begin(), straight.end(), patch.points.begin(), patch.points.end(),
                    [&](const Position &a, const Position &b) { return distance(a, b) <= noise; }));
    if (!is_curved.back())
      continue;
    std::vector<Index> key = patch.corners;
    std::sort(key.begin(), key.end());
    const auto [entry, is_new] = found.try_emplace(key, Found{patch, groups, is_element, false});
    entry->second.is_element = entry->second.is_element || is_element;
    entry->second.is_inner = !is_new && entry->second.groups == groups;
  }
}

std::vector<Patch> PatchCollector::finish(const int dim)
{
  std::vector<Patch> patches;
  for (auto &[corners, entry] : found)
    if (corners.size() == 2 || (dim == 3 && (entry.is_element || !entry.is_inner)))
      patches.push_back(std::move(entry.patch));
  return patches;
}
} // namespace wgmg::internal
