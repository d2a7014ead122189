#pragma once

#include "base/sparse_matrix.h"

namespace wgmg::internal
{
/// The matrix P from one level to the next finer, in compressed rows.
struct Prolongation
{
  /// The most entries in a row.
  static constexpr std::size_t longest_row = 8;

  /// Appends an entry to the last row, by the global number of its column.
  void add(const GlobalIndex column, const double weight)
  {
    columns.push_back(coarse.include(column));
    weights.push_back(weight);
  }
  void close_row() { start.push_back(Index(columns.size())); }

  /// After the owned rows, fetches those of the ghosts of `fine` from their owners. Collective.
  void finish(const IndexMap &fine);

  /// The owned rows of P^T A P. Collective.
  SparseMatrix galerkin_product(const SparseMatrix &matrix) const;

  IndexMap coarse;
  Array<Index> start = {0};
  Array<Index> columns;
  Array<double> weights;
};

/// The value of number_coarse() for an unknown that the coarse level lacks.
inline constexpr GlobalIndex not_coarse = ~GlobalIndex(0);

/// Makes the map `coarse` of the owned unknowns of `fine` for which `stays(i)` holds, and returns
/// the new global number of each local one. Collective.
template <typename Stays>
Array<GlobalIndex> number_coarse(const IndexMap &fine, const Stays &stays, IndexMap &coarse)
{
  Index n_coarse = 0;
  for (Index i = 0; i < fine.n_owned(); ++i)
    n_coarse += stays(i) ? 1 : 0;
  coarse = IndexMap(fine.communicator(), n_coarse);
  Array<GlobalIndex> numbers(fine.n_local());
  GlobalIndex next = coarse.first();
  for (Index i = 0; i < fine.n_owned(); ++i)
    numbers[i] = stays(i) ? next++ : not_coarse;
  fine.update_ghosts(numbers.data());
  return numbers;
}
} // namespace wgmg::internal
