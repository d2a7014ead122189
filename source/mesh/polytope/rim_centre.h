#pragma once

#include "base/lists.h"
#include "base/positions.h"

namespace wgmg::internal
{
/// The centre of mass of the edges of a loop. Unlike the mean of the vertices, it stays where it is
/// when an edge gains some. So the top and the bottom of a thin, warped cell keep their distance.
template <typename Points>
Position rim_centre(const Points &points, const Indices loop)
{
  const Position &origin = points[loop[0]];
  Position sum = {}, last = {};
  double rim = 0;
  for (Index k = 1; k <= loop.size(); ++k) {
    const Position next = k < loop.size() ? difference(points[loop[k]], origin) : Position{};
    const double length = distance(last, next);
    sum = shifted(sum, shifted(last, next), length);
    rim += length;
    last = next;
  }
  return shifted(origin, sum, 0.5 / rim);
}
} // namespace wgmg::internal
