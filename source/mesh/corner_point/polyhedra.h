#pragma once

#include <wgmg/mesh/coarse_mesh.h>

#include "mesh/corner_point/columns.h"

namespace wgmg::internal
{
/// Adds one polyhedron for each cell to a mesh that has the vertices of the columns. Each overlap
/// of two sides is a face, and the rest of a side is sealed boundary. A face lists all vertices on
/// its edges, so each edge of a cell belongs to just two of its faces.
void add_polyhedra(const Columns &columns, CoarseMesh &mesh);
} // namespace wgmg::internal
