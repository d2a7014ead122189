#pragma once

#include "solver/smoothers/rank_rows.h"

namespace wgmg::internal
{
/// A rank's matrix, stored by blocks with the diagonal one first in each row.
struct BlockMatrix
{
  explicit BlockMatrix(RankRows &rows);

  Index n_rows() const { return Index(start.size() - 1); }
  const double *block(const std::size_t k) const { return &values[k * size * size]; }

  std::size_t size; ///< of a block
  Array<std::size_t> start = {0};
  Array<Index> columns;
  Array<double> values;
};

/// The rows of a matrix, linked into chains along their strongest couplings.
struct Chains
{
  explicit Chains(const BlockMatrix &matrix);

  Array<Index> order;       ///< the rows of one chain after another
  Array<Index> start = {0}; ///< of each chain in `order`
};
} // namespace wgmg::internal
