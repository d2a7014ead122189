#pragma once

#include <wgmg/mesh/coarse_mesh.h>

#include "mesh/import/model.h"

// How the elements of a file meet. The `mesh` has the cells of the model, in their order.

namespace wgmg::internal
{
/// MSH 2.2 lists an element once for each of its groups. Keeps the first, with the groups of all.
void merge_repeated_elements(GmshModel &model);

/// Refuses cells that do not fit together.
void check_neighbours(const GmshModel &model, const CoarseMesh &mesh);

/// Warns of nodes that lie on a boundary face without being one of its corners: coincident nodes,
/// hanging nodes, and parts that touch but were meshed apart. Returns whether it has.
bool warn_of_cracks(GmshModel &model, const CoarseMesh &mesh);
} // namespace wgmg::internal
