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
      grow(n + 1);
    columns[n] = column;
    return block(n++);
  }

  /// Sets the row to the blocks that `write(columns, values)` puts there and counts, at most
  /// `most`.
  template <typename Write>
  void assign(const std::size_t most, const Write &write)
  {
    if (most > capacity)
      grow(most);
    n = write(columns.data(), values.data());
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
  void grow(std::size_t least);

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
  SparseMatrix() = default;

  /// The owned rows of a matrix, number by number, with room for `capacity` entries before any must
  /// move. Collective.
  SparseMatrix(const RowSource &rows, std::size_t capacity);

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

/// Sums the terms of one sparse row, which come in any order. It first lists them, so that all
/// further loops are long and have no branches.
class RowSums
{
public:
  explicit RowSums(const Index n_columns) : sums(n_columns, 0.0) {}

  /// Adds `factor` times `count` entries. It copies `step` at a time, and at least once.
  template <std::size_t step>
  void add(const std::size_t count, const Index *columns, const double *values, const double factor)
  {
    if (n + count + step > capacity)
      grow(n + count + step);
    Index *__restrict new_columns = term_columns.data() + n;
    double *__restrict new_values = term_values.data() + n;
    std::size_t k = 0;
    do {
      for (std::size_t m = k; m < k + step; ++m) {
        new_columns[m] = columns[m];
        new_values[m] = factor * values[m];
      }
    } while ((k += step) < count);
    n += count;
  }

  void add(const Index column, const double value) { add<1>(1, &column, &value, 1); }

  std::size_t n_terms() const { return n; }

  /// Writes the sums that are not zero to arrays with room for n_terms(), returns their number, and
  /// starts the next row.
  std::size_t take(Index *columns, double *values)
  {
    sum_up();
    return take_above(0, columns, values);
  }

protected:
  void sum_up()
  {
    for (std::size_t k = 0; k < n; ++k) {
      AssertIndexRange(term_columns[k], sums.size());
      sums[term_columns[k]] += term_values[k];
    }
  }

  std::size_t take_above(const double least, Index *columns, double *values)
  {
    // The first term of a column gets its sum, and the others zero.
    const std::size_t length = std::exchange(n, 0);
    for (std::size_t k = 0; k < length; ++k)
      term_values[k] = std::exchange(sums[term_columns[k]], 0.0);
    std::size_t count = 0;
    for (std::size_t k = 0; k < length; ++k) {
      const double value = term_values[k];
      columns[count] = term_columns[k];
      values[count] = value;
      count += std::abs(value) > least ? 1 : 0;
    }
    return count;
  }

  Array<double> sums;

private:
  void grow(std::size_t least);

  std::size_t n = 0, capacity = 0;
  std::vector<Index> term_columns;
  std::vector<double> term_values;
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
    matrix.columns.resize(next + n_terms() + 1);
    matrix.values.resize(next + n_terms() + 1);
    sum_up();
    const Index row = matrix.columns[next] = matrix.n_rows();
    const double diagonal = matrix.values[next++] = std::exchange(sums[row], 0.0);
    next += take_above(1e-15 * std::abs(diagonal), matrix.columns.data() + next,
                       matrix.values.data() + next);
    matrix.columns.resize(next);
    matrix.values.resize(next);
    matrix.start.push_back(next);
  }

private:
  SparseMatrix &matrix;
};
} // namespace wgmg::internal
