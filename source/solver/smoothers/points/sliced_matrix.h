#pragma once

#include "base/simd.h"
#include "base/sparse_matrix.h"

namespace wgmg::internal
{
/// A rank's matrix, laid out for Gauss-Seidel sweeps in SIMD lanes.
///
/// A *chunk* is as many consecutive rows as stay in the cache. Its rows are coloured so that those
/// of one colour are not coupled, and in this order its own couplings are D + L + U. A *slice*
/// holds one row of the same colour in each lane, so its rows relax at once.
struct SlicedMatrix
{
  explicit SlicedMatrix(const RowSource &source);

  /// A row's lane, counted through the slices of its chunk.
  using Place = std::uint16_t;

  static constexpr Index chunk_size = 4096;
  static_assert(chunk_size * float_lanes <= 1 << 16, "each row may need a slice of its own");

  /// D^-1 L or D^-1 U, as a part of `columns` and `values`. Short rows are filled up with zeros to
  /// the longest of their slice.
  struct Half
  {
    std::vector<std::size_t> begin, end; ///< the entries of each chunk
    Array<Place> widths;                 ///< the number of entries of each slice
  };

  /// The blocks of each chunk's rows in the columns of other chunks.
  struct Couplings
  {
    std::vector<std::size_t> start = {0}; ///< for each chunk
    Array<Place> rows;
    Array<Index> columns;
    Array<float> values;
  };

  std::size_t n_chunks() const { return first_slice.size() - 1; }
  std::size_t bytes() const;

  std::size_t block_size;
  std::vector<std::size_t> first_slice = {0}; ///< of each chunk
  Array<Place> places;                        ///< of all rows
  Half lower, upper;
  Array<Place> columns;     ///< for each entry and lane
  Array<FloatBatch> values; ///< for each entry, a block
  Couplings earlier, later;

  /// The factor on `diagonal` and on the couplings, which keeps them within the range of floats.
  double unit = 1;
  Array<FloatBatch> diagonal;
  Array<FloatBatch> inverse_diagonal; ///< empty for blocks of one
};
} // namespace wgmg::internal
