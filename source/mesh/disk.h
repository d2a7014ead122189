#pragma once

#include <wgmg/mesh/coarse_mesh.h>

namespace wgmg::internal
{
/// Adds the vertices and cells of the unit disk: 6 n^2 triangles in n rings.
void add_disk_of_triangles(CoarseMesh &mesh, Index n);

/// Adds the vertices and cells of the unit disk: a core and four sectors of n^2 quadrilaterals
/// each.
void add_disk_of_quadrilaterals(CoarseMesh &mesh, Index n);
} // namespace wgmg::internal
