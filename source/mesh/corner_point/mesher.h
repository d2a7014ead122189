#pragma once

#include <wgmg/mesh/coarse_mesh.h>

#include "mesh/corner_point/grid.h"

namespace wgmg::internal
{
struct GridMeshSettings
{
  std::optional<CellKind> cells; ///< what the user asks for

  /// What takes the place of hexahedra that are pinched, or distorted if `needs_affine`, unless
  /// the user asks for a kind. Faults always take polytopes.
  CellKind substitute = CellKind::polytope;
  bool needs_affine = true;

  bool takes_inactive = false;
  bool yields_to_faults = false; ///< whether they overrule `cells`
};

struct GridMesh
{
  /// The number of its grid cell is the material id of each cell, and the ends of I, J and K are
  /// the sides of a box. All other boundary is sealed.
  CoarseMesh mesh;
  bool has_faults = false; ///< whether some cells do not meet face to face
};

/// Throws InputError if there is no cell, or if faults rule out the cells that the user asks for.
GridMesh mesh_of(const CornerPointGrid &grid, const GridMeshSettings &settings);
} // namespace wgmg::internal
