#pragma once

#include "mesh/simplex/compact_mesh.h"

#include <algorithm>

namespace wgmg::internal
{
/// Adds the midpoints of edges to a set of vertices, each once. It finds those that it has added
/// through a short list at the edge's later end.
template <int dim>
class Midpoints
{
public:
  explicit Midpoints(Vertices &vertices)
      : vertices(vertices), n_old(vertices.size()), head(n_old, invalid_index)
  {
  }

  /// invalid_index if the edge is whole.
  Index find(const Index a, const Index b) const
  {
    const Index earlier = std::min(a, b);
    Index midpoint = head[std::max(a, b)];
    while (midpoint != invalid_index && vertices.parents[midpoint][0] != earlier)
      midpoint = next[midpoint - n_old];
    return midpoint;
  }

  /// The midpoint between the cell's vertices i and j.
  Index find_or_add(const Simplex<dim> &cell, const int i, const int j)
  {
    const Index a = cell.vertices[i], b = cell.vertices[j];
    const Index found = find(a, b);
    return found != invalid_index ? found : add(std::min(a, b), std::max(a, b));
  }

private:
  Index add(const Index earlier, const Index later)
  {
    // The sum does not depend on the order of the ends, so all ranks get the same bits.
    const Position position =
        scaled(shifted(vertices.positions[earlier], vertices.positions[later]), 0.5);
    const Index midpoint = vertices.size();
    vertices.positions.push_back(position);
    vertices.parents.push_back({earlier, later});
    next.push_back(head[later]);
    head[later] = midpoint;
    head.push_back(invalid_index);
    return midpoint;
  }

  Vertices &vertices;
  Index n_old;
  std::vector<Index> head; ///< for each vertex, the first midpoint of its list
  std::vector<Index> next; ///< for each midpoint, the one after it
};
} // namespace wgmg::internal
