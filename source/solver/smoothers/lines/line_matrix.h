#pragma once

#include "base/simd.h"
#include "base/sparse_matrix.h"

namespace wgmg::internal
{
/// A rank's matrix D + L + U, where D holds all couplings within each chain of strongly coupled
/// rows, laid out for line sweeps in SIMD lanes.
///
/// The chains are coloured so that those of one colour are not coupled. A *bundle* has one chain of
/// the same colour in each lane, and a *step* is one unknown of each. Vectors have a batch for each
/// step. The blocks of D are as ill conditioned as the cells are stretched, so all is in double
/// precision.
struct LineMatrix
{
  explicit LineMatrix(const RowSource &source);

  struct Bundle
  {
    Index begin, end;   ///< its steps; shorter chains are filled up with unknowns that stay zero
    Index band;         ///< the entries of D left of the diagonal, in each row
    std::size_t factor; ///< where its rows start in `factors`
  };

  /// L or U. Each step has as many entries as its longest lane.
  struct Half
  {
    Array<std::size_t> start = {0};
    Array<Index> columns; ///< for each entry and lane, an offset into a vector's numbers
    Array<Batch> values;
  };

  Index n_steps() const { return bundles.empty() ? 0 : bundles.back().end; }

  std::vector<Bundle> bundles;
  Half lower, upper;

  /// D = F d F^T. A row has 1 / d, and then F's entries 1, 2, ... places left of the diagonal.
  Array<Batch> factors;

  Array<Index> offsets; ///< of each unknown in a vector's numbers
};
} // namespace wgmg::internal
