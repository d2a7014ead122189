#pragma once

#include "base/sparse_matrix.h"

namespace wgmg::internal
{
/// The matrix P from one level to the next finer. All rows have `width` entries, the short ones
/// filled up with zeros: loops over rows of varying length would spend their time on mispredicted
/// branches.
class Prolongation
{
public:
  /// `width` is 2, 3, 4, 6 or 8, and `fine` has the rows.
  Prolongation(std::size_t width, const IndexMap &fine);

  /// Appends an entry to the last row, by the global number of its column.
  void add(const GlobalIndex column, const double weight)
  {
    AssertIndexRange(n_open, width);
    if (weight == 0) // only fillers have it, which come last
      return;
    const GlobalIndex owned = column - coarse.first();
    columns[n_closed + n_open] = owned < coarse.n_owned() ? Index(owned) : coarse.include(column);
    weights[n_closed + n_open++] = weight;
  }

  void close_row()
  {
    for (const Index filler = n_open > 0 ? columns[n_closed] : 0; n_open < width; ++n_open) {
      columns[n_closed + n_open] = filler;
      weights[n_closed + n_open] = 0;
    }
    n_closed += std::exchange(n_open, 0);
  }

  /// After the owned rows, fetches those of the ghosts of `fine` from their owners. Collective.
  void finish(const IndexMap &fine);

  /// The owned rows of P^T A P. Collective.
  SparseMatrix galerkin_product(const SparseMatrix &matrix) const;

  // These work on the owned fine unknowns, and on the coarse ones with their ghosts and one
  // more: a rank without coarse unknowns still has fillers in column 0.
  void add_product(double *fine, const double *coarse_values) const;
  void add_transposed_product(double *coarse_values, const double *fine) const;

  IndexMap coarse;

private:
  SparseMatrix product_by_edges(const SparseMatrix &matrix) const;
  SparseMatrix product_by_rows(const SparseMatrix &matrix) const;

  std::size_t width, n_owned_rows, n_closed = 0, n_open = 0;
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
