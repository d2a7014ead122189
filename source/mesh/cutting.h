#pragma once

#include <wgmg/mesh/coarse_mesh.h>

#include "base/positions.h"
#include "mesh/curved/patch.h"

#include <algorithm>
#include <limits>

namespace wgmg::internal
{
/// The relative error of a coordinate that was computed and then written with 16 digits.
inline constexpr double rounding = 16 * std::numeric_limits<double>::epsilon();

/// The largest magnitude of an entry.
inline double max_norm(const Position &a)
{
  return std::max({std::abs(a[0]), std::abs(a[1]), std::abs(a[2])});
}

/// The least height of a simplex over its size, with the sign of its orientation. It is zero if
/// that is below 1e-10 or within the rounding of the coordinates.
double thickness(const std::vector<Position> &vertices, int dim,
                 const std::array<Index, 4> &simplex);

/// Cuts a mesh of polytopes, with its listed faces and curved patches, into simplices. A face is
/// cut through its lowest vertex, so that its two cells agree. Returns the first cell that cannot
/// be cut, which spoils the mesh, or invalid_index.
Index cut_into_simplices(CoarseMesh &mesh, std::vector<Patch> &patches);

/// The same for any polytopes with straight edges. Polygons need not be convex, but a polyhedron
/// must have a point that sees all its faces.
Index cut_polytopes(CoarseMesh &mesh);
} // namespace wgmg::internal
