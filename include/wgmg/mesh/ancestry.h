#pragma once

#include <wgmg/base/types.h>

#include <vector>

namespace wgmg
{
/// Which vertices each vertex of a refined mesh was made from: the ends of an edge, or the corners
/// of a face or cell. The geometric auxiliary solver builds its levels from this.
///
/// The first entries are the vertices of the rank's Triangulation, by their index there. Those of
/// their ancestors that the Triangulation lacks follow. A vertex has the same position, to the
/// last bit, on every rank that knows it.
struct Ancestry
{
  std::vector<Position> positions;

  /// The parents of vertex v are `parents[start[v]]` up to `parents[start[v + 1]]`. A vertex of the
  /// coarse mesh has none.
  std::vector<Index> start;
  std::vector<Index> parents;
};
} // namespace wgmg
