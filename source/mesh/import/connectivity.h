#pragma once

#include "mesh/import/model.h"

namespace wgmg::internal
{
struct OuterFace
{
  FaceCorners corners;
  Index cell;
  Index groups;          ///< an entry of GmshModel::group_sets
  bool is_inner = false; ///< a tagged face between two cells
};

unsigned int count_corners(const FaceCorners &face);

/// MSH 2.2 lists a cell once for each of its groups. Keeps the first, with the groups of all.
void merge_repeated_cells(GmshModel &model);

/// The faces that belong to one cell alone and the tagged ones between two, with the groups of the
/// elements that lie on them. The cells must be positively oriented. Refuses cells that do not fit
/// together.
std::vector<OuterFace> find_outer_faces(GmshModel &model);
} // namespace wgmg::internal
