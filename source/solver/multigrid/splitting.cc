#include "solver/multigrid/splitting.h"

#include <numeric>

namespace wgmg::internal
{
Splitting::Splitting(const SparseMatrix &matrix)
    : matrix(matrix), n(matrix.n_rows()), thresholds(n),
      states(matrix.indices.n_local(), State::open)
{
  constexpr double strong_share = 0.25;
  for (Index i = 0; i < n; ++i) {
    double lowest = 0;
    for (std::size_t k = matrix.start[i] + 1; k < matrix.start[i + 1]; ++k)
      lowest = std::min(lowest, matrix.values[k]);
    thresholds[i] = strong_share * lowest;
  }
  choose_greedily();
  mend_within_rank();
  mend_between_ranks();
}

template <typename Visit>
void Splitting::for_each_strong(const Index i, const Visit &visit) const
{
  for (std::size_t k = matrix.start[i] + 1; k < matrix.start[i + 1]; ++k)
    if (is_strong(i, k))
      visit(matrix.columns[k]);
}

/// Ruge and Stueben's first pass. The undecided unknown that most others depend on strongly becomes
/// coarse, and those others become fine. A dependent that is fine already counts twice.
void Splitting::choose_greedily()
{
  Array<Index> start(states.size() + 2, 0);
  for (Index i = 0; i < n; ++i)
    for_each_strong(i, [&](const Index j) { ++start[j + 2]; });
  Array<Index> scores(start.begin() + 2, start.begin() + 2 + n);
  std::partial_sum(start.begin(), start.end(), start.begin());
  Array<Index> dependents(start.back());
  for (Index i = 0; i < n; ++i)
    for_each_strong(i, [&](const Index j) { dependents[start[j + 1]++] = i; });

  // An unknown whose score rises enters a higher bucket, and is no longer open when the old is met.
  std::vector<std::vector<Index>> buckets;
  const auto enter = [&](const Index i) {
    buckets.resize(std::max<std::size_t>(buckets.size(), scores[i] + 1));
    buckets[scores[i]].push_back(i);
  };
  for (Index i = n; i-- > 0;)
    enter(i);
  for (std::size_t top = buckets.size(); top > 0;) {
    if (buckets[top - 1].empty()) {
      --top;
      continue;
    }
    const Index i = buckets[top - 1].back();
    buckets[top - 1].pop_back();
    if (states[i] != State::open)
      continue;
    const bool is_isolated = thresholds[i] == 0 && scores[i] == 0;
    states[i] = is_isolated ? State::fine : State::coarse;
    for (Index k = start[i]; k < start[i + 1]; ++k)
      if (states[dependents[k]] == State::open) {
        states[dependents[k]] = State::fine;
        for_each_strong(dependents[k], [&](const Index j) {
          if (j < n && states[j] == State::open) {
            top = std::max<std::size_t>(top, ++scores[j] + 1);
            enter(j);
          }
        });
      }
  }
}

void Splitting::mend_within_rank()
{
  Array<Index> serves(states.size(), invalid_index); // the last fine unknown that follows each
  for (Index i = 0; i < n; ++i) {
    if (states[i] != State::fine)
      continue;
    for_each_strong(i, [&](const Index j) { serves[j] = is_coarse(j) ? i : invalid_index; });
    Index promoted = invalid_index;
    for_each_strong(i, [&](const Index j) {
      if (j >= n || is_coarse(j) || is_coarse(i))
        return;
      bool shares = false;
      for_each_strong(j, [&](const Index m) { shares = shares || serves[m] == i; });
      if (shares)
        return;
      // One neighbour may become coarse for it; if a second must, it does so itself.
      if (promoted == invalid_index)
        serves[promoted = j] = i;
      else
        states[i] = State::coarse;
    });
    if (promoted != invalid_index && !is_coarse(i))
      states[promoted] = State::coarse;
  }
}

/// The rows of ghosts are unknown here, so a fine unknown must not depend on a fine ghost. Of two
/// that depend on each other, the one of the lower rank gives way.
void Splitting::mend_between_ranks()
{
  const IndexMap &map = matrix.indices;
  for (const bool yield_to_all : {false, true}) {
    map.update_ghosts(states.data());
    for (Index i = 0; i < n && map.n_ghosts() > 0; ++i)
      for_each_strong(i, [&](const Index j) {
        if (j >= n && !is_coarse(j) && (yield_to_all || map.global(j) > map.global(i)))
          states[i] = State::coarse;
      });
  }
  map.update_ghosts(states.data());
}
} // namespace wgmg::internal
