#pragma once

#include "mesh/import/connectivity.h"

namespace wgmg::internal
{
/// Warns of nodes that lie on a boundary face without being one of its corners: coincident nodes,
/// hanging nodes, and parts that touch but were meshed apart.
void warn_of_cracks(GmshModel &model, const std::vector<OuterFace> &outer_faces);
} // namespace wgmg::internal
