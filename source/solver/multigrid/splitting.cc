#include "solver/multigrid/splitting.h"

#include <numeric>

namespace wgmg::internal
{

Splitting::Splitting(const SparseMatrix &matrix)
    : start(matrix.n_rows() + 1), columns(matrix.columns.size() + 1), values(columns.size()),
      lumped_diagonal(matrix.n_rows()), n(matrix.n_rows()),
      states(matrix.indices.n_local(), State::open)
{
  find_strong_entries(matrix);
  choose_greedily();
  mend_between_ranks(matrix.indices);
}

void Splitting::find_strong_entries(const SparseMatrix &matrix)
{
  constexpr double strong_share = 0.25;
  Index next = start[0] = 0;
  for (Index i = 0; i < n; ++i) {
    const std::size_t first = matrix.start[i], end = matrix.start[i + 1];
    double lowest = 0, lumped = matrix.values[first];
    for (std::size_t k = first + 1; k < end; ++k)
      lowest = std::min(lowest, matrix.values[k]);
    for (std::size_t k = first + 1; k < end; ++k) {
      // A weak entry is written too, and then overwritten: a branch would be slower.
      const bool is_strong = matrix.values[k] < strong_share * lowest;
      columns[next] = matrix.columns[k];
      values[next] = matrix.values[k];
      next += is_strong ? 1 : 0;
      lumped += matrix.values[k] * double(!is_strong);
    }
    start[i + 1] = next;
    lumped_diagonal[i] = lumped;
  }
}

/// Ruge and Stueben's first pass. The undecided unknown that most others depend on strongly becomes
/// coarse, and those others become fine. A dependent that is fine already counts twice.
void Splitting::choose_greedily()
{
  Array<Index> first(states.size() + 2, 0);
  for (Index k = 0; k < start[n]; ++k)
    ++first[columns[k] + 2];
  Array<Index> scores(first.begin() + 2, first.begin() + 2 + n);
  std::partial_sum(first.begin(), first.end(), first.begin());
  Array<Index> dependents(first.back());
  for (Index i = 0; i < n; ++i)
    for (Index k = start[i]; k < start[i + 1]; ++k)
      dependents[first[columns[k] + 1]++] = i;

  // The unknowns are decided chunk by chunk, which keeps the work in the cache. One whose score
  // rises enters a higher bucket, and is no longer open when the old one is met.
  constexpr Index chunk_size = 8192, n_buckets = 64;
  std::array<std::vector<Index>, n_buckets> buckets;
  for (Index begin = 0; begin < n; begin += chunk_size) {
    const Index end = std::min(begin + chunk_size, n);
    Index top = 0;
    const auto enter = [&](const Index i) {
      const Index bucket = std::min(scores[i], n_buckets - 1);
      buckets[bucket].push_back(i);
      top = std::max(top, bucket + 1);
    };
    for (Index i = end; i-- > begin;)
      if (states[i] == State::open)
        enter(i);
    while (top > 0) {
      if (buckets[top - 1].empty()) {
        --top;
        continue;
      }
      const Index i = buckets[top - 1].back();
      buckets[top - 1].pop_back();
      if (states[i] != State::open)
        continue;
      const bool is_isolated = start[i] == start[i + 1] && scores[i] == 0;
      states[i] = is_isolated ? State::fine : State::coarse;
      for (Index k = first[i]; k < first[i + 1]; ++k)
        if (const Index d = dependents[k]; states[d] == State::open) {
          states[d] = State::fine;
          for (Index m = start[d]; m < start[d + 1]; ++m)
            if (const Index j = columns[m]; j < n && states[j] == State::open) {
              ++scores[j];
              if (j < end)
                enter(j);
            }
        }
    }
  }
}

/// The rows of ghosts are unknown here, so a fine unknown must not depend on a fine ghost. Of two
/// that depend on each other, the one of the lower rank gives way.
void Splitting::mend_between_ranks(const IndexMap &map)
{
  for (const bool yield_to_all : {false, true}) {
    map.update_ghosts(states.data());
    for (Index i = 0; i < n && map.n_ghosts() > 0; ++i)
      for (Index k = start[i]; k < start[i + 1]; ++k)
        if (const Index j = columns[k];
            j >= n && !is_coarse(j) && (yield_to_all || map.global(j) > map.global(i)))
          states[i] = State::coarse;
  }
  map.update_ghosts(states.data());
}
} // namespace wgmg::internal
