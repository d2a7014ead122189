#pragma once

#include "mesh/import/gmsh_queries.h"

// The true shape of Gmsh's current model. These need a running session.

namespace wgmg::internal
{
/// Whether some curve or surface on which faces may lie is not straight.
bool has_curved_entities(int dim);

/// Gives the mesh that take_mesh() has taken patches of so high a degree that they are as good as
/// exact.
void sample_geometry(GmshModel &model, ElementTypes &types);
} // namespace wgmg::internal
