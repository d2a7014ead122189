#pragma once

#include <wgmg/solver/stages.h>

#include "fe/cell_table.h"
#include "solver/smoothers/sweeps.h"

namespace wgmg::internal
{
// In both, `rows` are the owned rows of the reduced matrix, and `chosen` has a flag for each cell.
// Both are collective.

/// Relaxes the faces of the chosen cells by line sweeps or, with `exactly`, by a factorization.
std::unique_ptr<Stage> make_patch_stage(const CellTable &table, const std::vector<bool> &chosen,
                                        const RowSource &rows, bool exactly);

/// Gauss-Seidel over the chosen cells, which solves for all faces of a cell at once. A sliver ties
/// its faces together so tightly that none can move alone.
std::unique_ptr<Stage> make_sliver_stage(const CellTable &table, const std::vector<bool> &chosen,
                                         const RowSource &rows);
} // namespace wgmg::internal
