#pragma once

#include "mesh/simplex/compact_mesh.h"

namespace wgmg::internal
{
/// Orders the vertices of each tetrahedron so that subdivide() cuts it along its shortest inner
/// diagonal. Do this once, on the coarse mesh.
void choose_inner_diagonals(CompactMesh<3> &mesh);

/// Cuts each simplex into 2^dim by Bey's rule. All descendants of a tetrahedron have one of three
/// shapes. The children of cell c are the cells from c 2^dim on.
template <int dim>
void subdivide(CompactMesh<dim> &mesh);
} // namespace wgmg::internal
