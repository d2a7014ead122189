#pragma once

#include "fe/cell_table.h"

namespace wgmg::internal
{
/// The outward normal of a side, as long as the side is large, if the cell were straight.
inline Position area_vector(const CellTable &table, const Index cell, const unsigned int side)
{
  const SideVertices loop = table.side_vertices(cell, side);
  const auto edge = [&](const Index to) {
    return difference(table.vertices[loop[to]], table.vertices[loop[0]]);
  };
  Position normal = table.reference.dim == 2 ? cross(edge(1), {0, 0, 1}) : Position{};
  for (Index k = 2; k < loop.size(); ++k)
    normal = shifted(normal, cross(edge(k - 1), edge(k)), 0.5);
  if (table.polytopes)
    return normal;
  const Position behind = table.reference.is_simplex() ? table.vertices[table.vertex(cell, side)]
                                                       : table.centre(cell, side ^ 1U);
  return scaled(normal, dot(normal, difference(table.centre(cell, side), behind)) < 0 ? -1 : 1);
}

/// The same, of length one.
inline Position mean_normal(const CellTable &table, const Index cell, const unsigned int side)
{
  const Position normal = area_vector(table, cell, side);
  return scaled(normal, 1 / distance(normal, {}));
}
} // namespace wgmg::internal
