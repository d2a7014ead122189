#pragma once

#include "mesh/import/connectivity.h"

namespace wgmg::internal
{
/// Cuts positively oriented cells and their outer faces into simplices, which inherit the groups.
/// A quadrilateral face is cut through its lowest node, so that its two cells agree.
void cut_into_simplices(GmshModel &model, std::vector<OuterFace> &outer_faces);
} // namespace wgmg::internal
