#pragma once

#include "fe/cell_table.h"

namespace wgmg::internal
{
/// Gives each of the table's `images` the number of its original, on whichever rank that is. The
/// table's `cell_faces` must still be indices into `numbers`. A face without a partner is an
/// InputError. Collective.
void number_images(CellTable &table, const Problem &problem,
                   const std::vector<BoundaryFace> &originals, Array<Index> &numbers);
} // namespace wgmg::internal
