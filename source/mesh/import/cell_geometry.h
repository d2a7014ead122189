#pragma once

#include "mesh/import/model.h"

namespace wgmg::internal
{
/// Sets z to zero in a 2D mesh, after checking that it is constant.
void flatten(GmshModel &model);

/// Gives every cell a positive orientation, and refuses those that have none. A cell that is to be
/// cut may have a straight angle, and a quadrilateral a reflex one.
void orient_cells(GmshModel &model, bool to_be_cut);

[[noreturn]] void refuse_twisted(const GmshModel &model, const GmshElement &cell);
} // namespace wgmg::internal
