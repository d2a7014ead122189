#pragma once

#include "solver/smoothers/block_matrix.h"

namespace wgmg::internal
{
/// The owned rows without their couplings to other ranks, and with half the sum of the sizes of
/// those added to the diagonal. Sweeps on it, by all ranks at once, converge on any partition.
BlockMatrix l1_form(const BlockMatrix &matrix);
} // namespace wgmg::internal
