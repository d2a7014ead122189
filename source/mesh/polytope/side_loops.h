#pragma once

#include "mesh/polytope/inertia.h"
#include "mesh/topology.h"

// The sides of a mesh of polytopes as loops, and changes to them.

namespace wgmg::internal
{
inline Indices side_loop(const CoarseMesh &mesh, const Index side)
{
  return {&mesh.cells[mesh.side_starts[side]], mesh.side_starts[side + 1] - mesh.side_starts[side]};
}

Inertia inertia_of(const CoarseMesh &mesh, Index cell);

/// The vertices of a cell in 2D, in the order of its edges; none unless these form one loop.
VertexLoop outline_of(const CoarseMesh &mesh, Index cell);

/// The width of a side's cell along its normal, or the side's diameter if that is less.
double size_at_side(const CoarseMesh &mesh, Index side);

/// Puts the loops that `append(side, loops)` adds in the place of each side, and hands its id on to
/// them. A mesh of any kind becomes one of polytopes.
void replace_sides(CoarseMesh &mesh, const std::function<void(Index, Lists &)> &append);

/// Cuts the faces in 3D whose first side is `chosen` into triangles: around a new vertex at the
/// centre, if that sees the whole face. Returns the number of these faces.
Index triangulate_faces(CoarseMesh &mesh, const std::function<bool(Index)> &chosen);

/// Numbers the vertices as the cells meet them, and drops the others. Faces must be listed anew.
void compact_vertices(CoarseMesh &mesh);

/// A mesh without cells and vertices that has the groups and periodic pairs of this one.
CoarseMesh polytopes_like(const CoarseMesh &mesh);
} // namespace wgmg::internal
