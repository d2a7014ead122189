#pragma once

#include <wgmg/mesh/coarse_mesh.h>

#include "base/positions.h"

#include <algorithm>

namespace wgmg::internal
{
/// The least box along the axes that holds some points.
struct Box
{
  void extend(const Position &point)
  {
    for (int d = 0; d < 3; ++d) {
      lower[d] = std::min(lower[d], point[d]);
      upper[d] = std::max(upper[d], point[d]);
    }
  }

  template <typename Numbers>
  Box &extend(const std::vector<Position> &points, const Numbers &numbers)
  {
    for (const Index number : numbers)
      extend(points[number]);
    return *this;
  }

  Box widened(const double margin, const int dim) const
  {
    const Position step = {margin, margin, dim == 3 ? margin : 0};
    return {difference(lower, step), shifted(upper, step)};
  }

  Position centre() const { return scaled(shifted(lower, upper), 0.5); }
  Position widths() const { return difference(upper, lower); }

  Position lower = {HUGE_VAL, HUGE_VAL, HUGE_VAL}, upper = scaled(lower, -1);
};

inline Box bounding_box(const std::vector<Position> &points)
{
  Box box;
  for (const Position &point : points)
    box.extend(point);
  return box;
}

/// A round mesh grows into the unit disk as it is refined.
inline Box bounding_box(const CoarseMesh &mesh)
{
  return mesh.round ? Box{{-1, -1, 0}, {1, 1, 0}} : bounding_box(mesh.vertices);
}
} // namespace wgmg::internal
