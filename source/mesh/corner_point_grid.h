#pragma once

#include <wgmg/mesh/coarse_mesh.h>

#include <optional>

namespace wgmg::internal
{
/// The grid of a reservoir model: columns of cells between pillars. I runs fastest, and K
/// downwards.
struct CornerPointGrid
{
  std::array<std::size_t, 3> size = {};
  std::vector<bool> is_active;

  /// Eight for each cell, lexicographic in I, J and K. z is minus the depth.
  std::vector<Position> corners;
};

/// The mesh of the active cells, with the number of its grid cell as the material id of each, and
/// the ends of I, J and K as the sides of a box. The hexahedra are cut if `cells` says so, if some
/// are pinched, or if they are distorted and `needs_affine`. Cells that do not meet face to face
/// are an InputError.
CoarseMesh mesh_of(const CornerPointGrid &grid, std::optional<CellKind> cells, bool needs_affine);
} // namespace wgmg::internal
