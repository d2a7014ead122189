#pragma once

#include "mesh/import/model.h"

namespace wgmg::internal
{
/// A face of the mesh on a surface of Gmsh's model.
struct SurfaceFace
{
  int surface;
  bool is_curved;
  std::vector<Index> corners; ///< in lexicographic order
};

/// A tetrahedron with two boundary faces on one smooth surface has no volume once they are curved.
/// Takes out such cells, so that their other two faces become those on the surface.
void peel_flat_tetrahedra(GmshModel &model, std::vector<SurfaceFace> &faces);
} // namespace wgmg::internal
