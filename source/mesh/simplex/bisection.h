#pragma once

#include "mesh/simplex/compact_mesh.h"

namespace wgmg::internal
{
/// Prepares any conforming mesh for bisect(): each cell and each face will first be cut across its
/// longest edge. With `periodic`, a shifted copy of a face gets the same edge.
template <int dim>
void mark_longest_edges(CompactMesh<dim> &mesh, bool periodic);

/// Bisects cell c `times[c]` times over, and then as many cells as make the mesh conforming again.
/// Children take the place of their parent in the order of the cells. A cell that is too small for
/// double precision is cut only where conformity demands it.
///
/// Triangles follow newest-vertex bisection, and tetrahedra the marked bisection of Arnold,
/// Mukherjee and Pouly, which on the simplices of a box is that of Maubach.
template <int dim>
void bisect(CompactMesh<dim> &mesh, std::vector<std::uint8_t> times);
} // namespace wgmg::internal
