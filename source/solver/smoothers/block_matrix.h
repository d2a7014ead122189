#pragma once

#include "base/sparse_matrix.h"

namespace wgmg::internal
{
/// Stored rows of a matrix of blocks, with the diagonal one first in each row.
struct BlockMatrix : public RowSource
{
  /// Without rows so far.
  BlockMatrix(IndexMap indices, const std::size_t size) : indices(std::move(indices)), size(size) {}

  /// A copy of the owned rows.
  static BlockMatrix of(const RowSource &rows)
  {
    BlockMatrix matrix(rows.map(), rows.block_size());
    Row row(matrix.size);
    // Memory that is reserved but never touched costs nothing, and growing an array would copy it.
    matrix.start.reserve(rows.map().n_owned() + 1);
    matrix.columns.reserve(8 * std::size_t(rows.map().n_owned()));
    matrix.values.reserve(matrix.columns.capacity() * matrix.size * matrix.size);
    for (Index i = 0; i < rows.map().n_owned(); ++i) {
      rows.get_row(i, row);
      matrix.append(row);
    }
    return matrix;
  }

  void append(const Row &row)
  {
    const std::size_t first = columns.size();
    columns.resize(first + row.size());
    values.resize(columns.size() * size * size);
    for (std::size_t k = 0; k < row.size(); ++k)
      columns[first + k] = row.column(k);
    std::copy_n(row.block(0), row.size() * size * size, &values[first * size * size]);
    start.push_back(columns.size());
  }

  const IndexMap &map() const override { return indices; }
  std::size_t block_size() const override { return size; }

  void get_row(const Index i, Row &row) const override
  {
    row.clear();
    for (std::size_t k = start[i]; k < start[i + 1]; ++k)
      std::copy_n(block(k), size * size, row.append(columns[k]));
  }

  Index n_rows() const { return Index(start.size() - 1); }
  const double *block(const std::size_t k) const { return &values[k * size * size]; }

  IndexMap indices;
  std::size_t size; ///< of a block
  Array<std::size_t> start = {0};
  Array<Index> columns;
  Array<double> values;
};
} // namespace wgmg::internal
