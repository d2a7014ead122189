#pragma once

#include "base/sparse_matrix.h"

#include <numeric>

namespace wgmg::internal
{
/// Sums the entries of a symmetric matrix as they come, without a sparsity pattern made before.
/// The index `n` may be used too, and is left out of the result.
class SymmetricSum
{
public:
  explicit SymmetricSum(const Index n) : n(n), diagonal(n + 1, 0.0), heads(n, invalid_index)
  {
    entries.reserve(std::size_t(n) * 8);
    rows.reserve(entries.capacity());
  }

  void add_diagonal(const Index i, const double value) { diagonal[i] += value; }

  /// Adds to the entries (i, j) and (j, i).
  void add_pair(Index i, Index j, const double value)
  {
    if (i > j)
      std::swap(i, j);
    if (i == j)
      diagonal[i] += 2 * value;
    if (i == j || j == n)
      return;
    for (Index k = heads[i]; k != invalid_index; k = entries[k].next)
      if (entries[k].column == j) {
        entries[k].value += value;
        return;
      }
    entries.push_back({value, j, std::exchange(heads[i], Index(entries.size()))});
    rows.push_back(i);
  }

  /// Adds the quadratic form weight (v_i - v_j)^2.
  void add_edge(const Index i, const Index j, const double weight)
  {
    if (i == j)
      return;
    diagonal[i] += weight;
    diagonal[j] += weight;
    add_pair(i, j, -weight);
  }

  /// Leaves out the entries that cancelled but for rounding.
  void copy_to(SparseMatrix &matrix) const
  {
    Array<std::size_t> &start = matrix.start;
    start.assign(n + 1, 1);
    start[0] = 0;
    for_each_pair([&](const Index i, const Index j, double) {
      ++start[i + 1];
      ++start[j + 1];
    });
    std::partial_sum(start.begin(), start.end(), start.begin());
    matrix.columns.resize(start[n]);
    matrix.values.resize(start[n]);

    Array<std::size_t> next(start.begin(), start.end() - 1);
    const auto append = [&](const Index i, const Index j, const double value) {
      matrix.columns[next[i]] = j;
      matrix.values[next[i]++] = value;
    };
    for (Index i = 0; i < n; ++i)
      append(i, i, diagonal[i]);
    for_each_pair([&](const Index i, const Index j, const double value) {
      append(i, j, value);
      append(j, i, value);
    });
  }

private:
  struct Entry
  {
    double value;
    Index column;
    Index next; ///< in the same row
  };

  template <typename Visit>
  void for_each_pair(const Visit &visit) const
  {
    for (std::size_t k = 0; k < rows.size(); ++k)
      if (const Entry &entry = entries[k];
          !(std::abs(entry.value) <= 1e-15 * std::min(diagonal[rows[k]], diagonal[entry.column])))
        visit(rows[k], entry.column, entry.value);
  }

  Index n;
  Array<double> diagonal;
  Array<Index> heads;
  Array<Entry> entries; ///< above the diagonal
  Array<Index> rows;    ///< of each entry
};
} // namespace wgmg::internal
