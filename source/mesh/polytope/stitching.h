#pragma once

#include <wgmg/mesh/coarse_mesh.h>

// Hanging nodes in a mesh of polytopes.

namespace wgmg::internal
{
/// Where the faces of a polyhedron fail to close because one lacks a vertex that its neighbours
/// have on their common edge, gives it to all faces at that edge. The sides may run either way.
void complete_edges(CoarseMesh &mesh);

/// Joins cells that touch without sharing a face: edges gain the vertices that lie on them, and a
/// face gives way to the smaller ones that cover it. Where vertices coincide, the crack stays.
/// Returns the number of faces that this has joined. The sides must face outward.
Index stitch_hanging_nodes(CoarseMesh &mesh);
} // namespace wgmg::internal
