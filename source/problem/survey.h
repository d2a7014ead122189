#pragma once

#include <wgmg/mesh/coarse_mesh.h>
#include <wgmg/problem/problem.h>

#include <limits>

namespace wgmg::internal
{
/// The lowest and the highest corner.
std::pair<Position, Position> bounding_box(const CoarseMesh &mesh);

/// A first look at a problem, at some thousand points of its coarse mesh. It passes over values
/// that are not allowed, which the assembly reports.
struct Survey
{
  Survey(const CoarseMesh &mesh, const Problem &problem);

  /// Of the coefficient's diagonal entries. The largest is 0 if no value was allowed.
  double smallest_coefficient = std::numeric_limits<double>::max();
  double largest_coefficient = 0;
  std::string origin_of_largest;

  /// The share of the points whose cell is long and thin, as the coefficient measures lengths.
  double stretched_share = 0;
};
} // namespace wgmg::internal
