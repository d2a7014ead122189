#pragma once

#include "base/sparse_matrix.h"

namespace wgmg::internal
{
/// Splits the owned rows of a matrix as A = A_r - N, where A_r couples only the rank's own
/// unknowns.
///
/// A_r has the couplings to other ranks taken out, and half the sum of their sizes added to its
/// diagonal: the l1 hybrid form. Then 2 A_r - A is positive definite, so Gauss-Seidel sweeps on A_r
/// converge for A on any partition.
class RankRows
{
public:
  explicit RankRows(const RowSource &rows);

  Index n_rows() const { return columns.n_owned(); }
  std::size_t block_size() const { return size; }

  /// A row of A_r. Take each row once, while the source lives: this also collects N.
  void take_row(const Index i, Row &row)
  {
    source->get_row(i, row);
    if (columns.n_ghosts() > 0)
      split_row(i, row);
  }

  /// Whether N is zero, so that add_coupling() can be left out.
  bool is_alone() const { return columns.communicator().size() == 1; }

  /// y += N x. Collective.
  void add_coupling(const double *x, double *y) const;

private:
  void split_row(Index i, Row &row);

  struct Entry
  {
    std::size_t row, column;
    double value;
  };

  const RowSource *source;
  const IndexMap columns;
  const std::size_t size;
  std::vector<Entry> diagonal, remote; ///< of N; remote columns count from the first ghost
  Row kept;
  mutable std::vector<double> ghost_values;
  mutable GhostExchange exchange;
};
} // namespace wgmg::internal
