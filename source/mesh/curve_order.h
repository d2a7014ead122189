#pragma once

#include <wgmg/base/types.h>

#include <algorithm>
#include <vector>

namespace wgmg::internal
{
/// The numbers of the points, in the order of a space-filling curve. The curve halves the points
/// again and again across their longest extent, so each stretch of it is compact, and a flat mesh
/// is cut into columns.
std::vector<Index> curve_order(const std::vector<Position> &points);

/// The centre of a cell's bounding box. The simplices of one small box share it, and so stay
/// together on the curve.
inline Position box_centre(const std::vector<Position> &positions, const Index *vertices,
                           const unsigned int n_vertices)
{
  Position low = positions[vertices[0]], high = low;
  for (unsigned int v = 1; v < n_vertices; ++v)
    for (int d = 0; d < 3; ++d) {
      low[d] = std::min(low[d], positions[vertices[v]][d]);
      high[d] = std::max(high[d], positions[vertices[v]][d]);
    }
  return {(low[0] + high[0]) / 2, (low[1] + high[1]) / 2, (low[2] + high[2]) / 2};
}
} // namespace wgmg::internal
