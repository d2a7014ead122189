#pragma once

#include "base/simd.h"
#include "base/sparse_matrix.h"

namespace wgmg::internal
{
/// A rank's matrix D + L + U, laid out for Gauss-Seidel sweeps in SIMD lanes.
///
/// Within each chunk of consecutive rows, the rows are coloured so that those of one colour are not
/// coupled. A *slice* holds one row of the same colour in each lane, so its rows relax at once, and
/// the chunk keeps their neighbours in the cache. Vectors are stored slice after slice, with one
/// batch for each unknown of a block.
struct SlicedMatrix
{
  explicit SlicedMatrix(const RowSource &source);

  /// D^-1 L or D^-1 U. Short rows are filled up with zeros to the longest of their slice.
  struct Half
  {
    Array<Index> start = {0}; ///< the first entry of each slice
    Array<Index> columns;     ///< for each entry and lane, an offset into a vector's numbers
    Array<FloatBatch> values; ///< for each entry, a block
  };

  static Index chunk_size(const std::size_t block_size) { return block_size == 1 ? 4096 : 2048; }
  std::size_t n_slices() const { return n_filled.size(); }

  static std::size_t bytes(const Half &half)
  {
    return (half.start.size() + half.columns.size()) * sizeof(Index) +
           half.values.size() * sizeof(FloatBatch);
  }

  std::size_t block_size;
  Half lower, upper;
  Array<Index> rows;            ///< by slice and lane; unused lanes repeat a row
  Array<std::uint8_t> n_filled; ///< lanes of each slice

  /// D is `unit` times the blocks in `diagonal`, which keeps those within the range of floats.
  double unit = 1;
  Array<FloatBatch> diagonal;
  Array<FloatBatch> inverse_diagonal; ///< empty for blocks of one
};
} // namespace wgmg::internal
