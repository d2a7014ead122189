#pragma once

#include "base/sparse_matrix.h"

namespace wgmg::internal
{
/// Sorts the unknowns of a symmetric matrix into coarse and fine ones, so that each fine one
/// depends strongly on a coarse one, or on none at all.
class Splitting
{
public:
  /// Collective.
  explicit Splitting(const SparseMatrix &matrix);

  /// The large negative entries of each owned row, in compressed rows: the unknown of the row
  /// depends strongly on those of these columns.
  Array<Index> start, columns;
  Array<double> values;

  /// For each owned row, its diagonal plus its other entries that are not strong.
  Array<double> lumped_diagonal;

  /// For owned unknowns and ghosts.
  bool is_coarse(const Index i) const { return states[i] == State::coarse; }

private:
  enum class State : std::uint8_t
  {
    open,
    fine,
    coarse
  };

  void find_strong_entries(const SparseMatrix &matrix);
  void choose_greedily();
  void mend_between_ranks(const IndexMap &map);

  const Index n;
  Array<State> states;
};
} // namespace wgmg::internal
