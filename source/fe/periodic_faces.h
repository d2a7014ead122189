#pragma once

#include "fe/cell_table.h"

namespace wgmg::internal
{
/// Some of the sides on the boundary.
struct SortedBoundary
{
  std::vector<BoundaryFace> dirichlet;
  std::vector<BoundaryFace> originals; ///< the periodic sides that have an image
};

/// Gives each of the table's `boundary` its part, by its id, takes out the periodic sides, and
/// lists the `images` among them. Collective.
SortedBoundary sort_boundary(CellTable &table, const Problem &problem,
                             const std::vector<unsigned int> &ids);

/// Gives each of the table's `images` the number of its original, on whichever rank that is. The
/// table's `cell_faces` must still be indices into `numbers`. A face without a partner is an
/// InputError. Collective.
void number_images(CellTable &table, const Problem &problem,
                   const std::vector<BoundaryFace> &originals, Array<Index> &numbers);
} // namespace wgmg::internal
