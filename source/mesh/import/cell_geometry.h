#pragma once

#include "base/positions.h"
#include "mesh/import/model.h"

namespace wgmg::internal
{
/// The largest magnitude of an entry.
double max_norm(const Position &a);

/// The least height of a simplex over its size, with the sign of its orientation. It is zero if
/// that is below 1e-10 or within the rounding of the coordinates.
double thickness(const GmshModel &model, const std::array<Index, 4> &simplex);

/// Sets z to zero in a 2D mesh, after checking that it is constant.
void flatten(GmshModel &model);

/// Gives every cell a positive orientation, and refuses those that have none. A cell that is to be
/// cut may have a straight angle, and a quadrilateral a reflex one.
void orient_cells(GmshModel &model, bool to_be_cut);

[[noreturn]] void refuse_twisted(const GmshModel &model, const GmshElement &cell);
} // namespace wgmg::internal
