#pragma once

#include <wgmg/mesh/coarse_mesh.h>

#include "mesh/import/model.h"

// From the elements of a file to the arrays of a mesh.

namespace wgmg::internal
{
/// The cells of the model in their order, with regions, points and data. The patches of the model
/// get the vertex numbers of the mesh. A tagged face has its place in the model plus 1 as its id.
CoarseMesh mesh_from_model(GmshModel &model, CellKind kind);

/// Replaces those ids by the ones of groups, once it is settled which faces lie inside.
void name_faces(GmshModel &model, CoarseMesh &mesh);
} // namespace wgmg::internal
