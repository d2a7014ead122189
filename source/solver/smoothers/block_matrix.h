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
    for (Index i = 0; i < rows.map().n_owned(); ++i) {
      rows.get_row(i, row);
      matrix.append(row);
    }
    return matrix;
  }

  void append(const Row &row)
  {
    for (std::size_t k = 0; k < row.size(); ++k)
      columns.push_back(row.column(k));
    values.insert(values.end(), row.block(0), row.block(0) + row.size() * size * size);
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
