#pragma once

#include "solver/multigrid/prolongation.h"

namespace wgmg::internal
{
/// One step of Ruge and Stueben's algebraic multigrid. Collective.
///
/// It judges each coupling against the others of its own row, and interpolates with the entries of
/// the matrix. So a poorly conducting unknown follows its well conducting neighbours and does
/// not influence them, which is where smoothed aggregation fails on a coefficient that jumps from
/// cell to cell.
Prolongation coarsen_classically(const SparseMatrix &matrix);
} // namespace wgmg::internal
