#pragma once

#include "base/sparse_matrix.h"

namespace wgmg::internal
{
/// Sorts the unknowns of a matrix into coarse and fine ones, so that each neighbour that a fine one
/// depends on strongly is coarse, or depends on one of its coarse neighbours.
class Splitting
{
public:
  /// Collective.
  explicit Splitting(const SparseMatrix &matrix);

  /// Whether entry `k` of the matrix is among the large negative ones of its row `i`.
  bool is_strong(const Index i, const std::size_t k) const
  {
    return matrix.values[k] < thresholds[i];
  }

  /// For owned unknowns and ghosts.
  bool is_coarse(const Index i) const { return states[i] == State::coarse; }

private:
  enum class State : std::uint8_t
  {
    open,
    fine,
    coarse
  };

  template <typename Visit>
  void for_each_strong(Index i, const Visit &visit) const;

  void choose_greedily();
  void mend_within_rank();
  void mend_between_ranks();

  const SparseMatrix &matrix;
  const Index n;
  Array<double> thresholds;
  Array<State> states;
};
} // namespace wgmg::internal
