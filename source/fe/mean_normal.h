#pragma once

#include "fe/cell_table.h"

namespace wgmg::internal
{
/// The outward unit normal at the middle of a side, if the cell were straight.
inline Position mean_normal(const CellTable &table, const Index cell, const unsigned int side)
{
  const ReferenceCell &reference = table.reference;
  const auto edge = [&](const unsigned int from, const unsigned int to) {
    return difference(table.vertices[table.vertex(cell, reference.face_vertex(side, to))],
                      table.vertices[table.vertex(cell, reference.face_vertex(side, from))]);
  };
  const Position normal = reference.dim == 2
                              ? cross(edge(0, 1), {0, 0, 1})
                              : cross(edge(0, reference.face().n_vertices() - 1), edge(1, 2));
  const Position behind = reference.is_simplex() ? table.vertices[table.vertex(cell, side)]
                                                 : table.centre(cell, side ^ 1U);
  const double sign = dot(normal, difference(table.centre(cell, side), behind)) < 0 ? -1 : 1;
  return scaled(normal, sign / distance(normal, {}));
}
} // namespace wgmg::internal
