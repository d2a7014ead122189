#pragma once

#include "base/array.h"
#include "base/index_map.h"

#include <algorithm>
#include <cmath>

namespace wgmg::internal
{
/// One row of a sparse matrix of square blocks, each stored row after row. The first block is the
/// diagonal one.
class Row
{
public:
  explicit Row(const std::size_t block_size) : block_entries(block_size * block_size) {}

  void clear() { n = 0; }
  std::size_t size() const { return n; }
  Index column(const std::size_t k) const { return columns[k]; }
  const double *block(const std::size_t k) const { return &values[k * block_entries]; }
  double *block(const std::size_t k) { return &values[k * block_entries]; }

  /// A new block with unset entries, in a column that the row lacks so far.
  double *append(const Index column)
  {
    if (n == capacity)
      grow();
    columns[n] = column;
    return block(n++);
  }

  /// Likewise for a block of one number, if `wanted` holds. It takes no branch on that.
  void append_if(const bool wanted, const Index column, const double value)
  {
    *append(column) = value;
    n -= wanted ? 0 : 1;
  }

  /// The block in a column, or null.
  double *find(const Index column)
  {
    for (std::size_t k = 0; k < n; ++k)
      if (columns[k] == column)
        return block(k);
    return nullptr;
  }

  /// Adds a block to the one in its column.
  void add(const Index column, const double *entries)
  {
    if (double *sum = find(column))
      std::transform(sum, sum + block_entries, entries, sum, std::plus<>());
    else
      std::copy_n(entries, block_entries, append(column));
  }

private:
  void grow();

  std::size_t block_entries;
  std::size_t n = 0, capacity = 0;
  std::vector<Index> columns;
  std::vector<double> values;
};

/// A square matrix that hands out its rows one by one, and need not store them.
class RowSource
{
public:
  RowSource() = default;
  RowSource(const RowSource &) = default;
  RowSource(RowSource &&) = default;
  RowSource &operator=(const RowSource &) = default;
  RowSource &operator=(RowSource &&) = default;
  virtual ~RowSource() = default;

  /// The local numbering of rows and columns.
  virtual const IndexMap &map() const = 0;
  virtual std::size_t block_size() const = 0;
  virtual void get_row(Index i, Row &row) const = 0;
};

/// The sum of the matrices that the ranks' own cells make. Each rank's part has rows for its ghosts
/// too; here they are sent to their owners, and each rank has its owned rows, whole.
class SummedRows : public RowSource
{
public:
  /// `part` must outlive this. Collective.
  explicit SummedRows(const RowSource &part);

  const IndexMap &map() const override { return columns; }
  std::size_t block_size() const override { return part.block_size(); }
  void get_row(Index i, Row &row) const override;

private:
  struct Received
  {
    Index column;
    Index next; ///< in the same row
  };

  const RowSource &part;
  IndexMap columns;
  std::vector<Index> first_received; ///< by row; empty if nothing came
  std::vector<Received> received;
  std::vector<double> received_values;
};

/// A stored matrix of numbers, in compressed rows with the diagonal first.
class SparseMatrix : public RowSource
{
public:
  const IndexMap &map() const override { return indices; }
  std::size_t block_size() const override { return 1; }
  void get_row(Index i, Row &row) const override;

  Index n_rows() const { return Index(start.size() - 1); }

  /// Row `i` times a vector that holds the ghosts too.
  double row_times(const std::size_t i, const double *vector) const
  {
    double sum = 0;
    for (std::size_t k = start[i]; k < start[i + 1]; ++k)
      sum += values[k] * vector[columns[k]];
    return sum;
  }

  /// Turns a rank's part, with rows for its ghosts, into the owned rows of the sum. Collective.
  void sum_over_ranks();

  /// Doubles the first diagonal entry of the whole matrix. If the kernel was the constants, the
  /// matrix becomes regular and still solves every system that had a solution.
  void pin();

  IndexMap indices;
  Array<std::size_t> start = {0};
  Array<Index> columns;
  Array<double> values;
};

/// Sums the terms of one sparse row, which come in any order.
class RowSums
{
public:
  explicit RowSums(const Index n_columns)
      : sums(n_columns, 0.0), marks(n_columns, invalid_index), met(n_columns + 1)
  {
  }

  /// Adds `factor` times `count` entries.
  void add(const std::size_t count, const Index *columns, const double *values, const double factor)
  {
    Index *__restrict list = met.data(), *__restrict last_rows = marks.data();
    std::size_t length = n;
    const Index mark = row;
    for (std::size_t k = 0; k < count; ++k) {
      const Index column = columns[k];
      AssertIndexRange(column, sums.size());
      // A column that is not new is written too, and then overwritten: a branch would be slower.
      list[length] = column;
      length += std::exchange(last_rows[column], mark) != mark ? 1 : 0;
      sums[column] += factor * values[k];
    }
    n = length;
  }

  void add(const Index column, const double value) { add(1, &column, &value, 1); }

  std::size_t size() const { return n; }

  /// Calls `visit(column, sum)` for each column, and starts the next row.
  template <typename Visit>
  void take(const Visit &visit)
  {
    for (std::size_t k = 0, length = n; k < length; ++k)
      visit(met[k], std::exchange(sums[met[k]], 0.0));
    n = 0;
    ++row;
  }

protected:
  Index row = 0;
  Array<double> sums;

private:
  std::size_t n = 0;
  Array<Index> marks; ///< the last row in which each column was met
  Array<Index> met;   ///< the first `n` are the columns of this row
};

/// Makes the rows of a SparseMatrix one after another.
class RowBuilder : public RowSums
{
public:
  RowBuilder(SparseMatrix &matrix, const Index n_columns) : RowSums(n_columns), matrix(matrix) {}

  /// Appends the row to the matrix, without the entries that cancelled but for rounding.
  void close_row()
  {
    std::size_t next = matrix.columns.size();
    matrix.columns.resize(next + size() + 1);
    matrix.values.resize(next + size() + 1);
    matrix.columns[next] = row;
    const double diagonal = matrix.values[next++] = std::exchange(sums[row], 0.0);
    take([&](const Index column, const double value) {
      matrix.columns[next] = column;
      matrix.values[next] = value;
      next += std::abs(value) > 1e-15 * std::abs(diagonal) ? 1 : 0;
    });
    matrix.columns.resize(next);
    matrix.values.resize(next);
    matrix.start.push_back(next);
  }

private:
  SparseMatrix &matrix;
};
} // namespace wgmg::internal
