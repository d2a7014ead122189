#pragma once

#include <wgmg/mesh/coarse_mesh.h>

#include <algorithm>

namespace wgmg::internal
{
/// The lowest and the highest corner.
inline std::pair<Position, Position> bounding_box(const CoarseMesh &mesh)
{
  if (mesh.round) // It grows into the unit disk as it is refined.
    return {{-1, -1, 0}, {1, 1, 0}};
  Position lower = mesh.vertices.front(), upper = lower;
  for (const Position &vertex : mesh.vertices)
    for (int d = 0; d < 3; ++d) {
      lower[d] = std::min(lower[d], vertex[d]);
      upper[d] = std::max(upper[d], vertex[d]);
    }
  return {lower, upper};
}
} // namespace wgmg::internal
