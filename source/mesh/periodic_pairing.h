#pragma once

#include <wgmg/mesh/coarse_mesh.h>

namespace wgmg::internal
{
/// Where a point of a periodic face should have its copy, and a length of that face.
struct Sought
{
  Position point;
  double length;
};

/// Whether a point is that copy, as nearly as a mesh generator places it.
bool is_copy(const Sought &sought, const Position &point);

/// For each sought point, the number of the nearest of `points` if that is its copy, and else
/// invalid_index.
std::vector<Index> find_copies(const std::vector<Sought> &sought,
                               const std::vector<Position> &points);

/// Each side on the first part of a pair with the side at its image. Where there is none, or an
/// image has no original, the other is invalid_index.
std::vector<std::array<Index, 2>> periodic_sides(const CoarseMesh &mesh, const PeriodicPair &pair);

/// As make_periodic(), for a pair whose shift is known.
PeriodicPair pair_faces(CoarseMesh &mesh, const PeriodicPair &pair, bool seal_unpaired);
} // namespace wgmg::internal
