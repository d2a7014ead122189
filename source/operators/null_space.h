#pragma once

#include "fe/cell_table.h"

namespace wgmg::internal
{
/// Whether the mesh is one piece without a Dirichlet face or any of `robin_faces`, so that the
/// solution is fixed only up to a constant. Such a piece beside another is an InputError.
/// Collective.
bool has_null_space(const CellTable &table, const std::vector<Index> &robin_faces);
} // namespace wgmg::internal
