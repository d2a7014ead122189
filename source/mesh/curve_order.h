#pragma once

#include "mesh/bounding_box.h"

namespace wgmg::internal
{
/// The numbers of the points, in the order of a space-filling curve. The curve halves the points
/// again and again across their longest extent, so each part of it is compact, and a flat mesh
/// is cut into columns.
std::vector<Index> curve_order(const std::vector<Position> &points);

/// The same for `cell(0)` to `cell(n_cells - 1)`, each a list of vertices. A cell stands at the
/// centre of its bounding box, so the simplices of one small box stay together.
template <typename Cell>
std::vector<Index> curve_order(const std::vector<Position> &vertices, const std::size_t n_cells,
                               const Cell &cell)
{
  std::vector<Position> centres(n_cells);
  for (Index c = 0; c < n_cells; ++c)
    centres[c] = Box().extend(vertices, cell(c)).centre();
  return curve_order(centres);
}
} // namespace wgmg::internal
