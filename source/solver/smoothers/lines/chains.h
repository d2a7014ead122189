#pragma once

#include "solver/smoothers/block_matrix.h"

namespace wgmg::internal
{
/// The rows of a matrix, linked into chains along their strongest couplings.
struct Chains
{
  /// Collective.
  explicit Chains(const BlockMatrix &matrix);

  Array<Index> order;       ///< the rows of one chain after another
  Array<Index> start = {0}; ///< of each chain in `order`

  /// Each is a row, and the ghost at which its chain would go on.
  std::vector<std::array<Index, 2>> exits;
};
} // namespace wgmg::internal
