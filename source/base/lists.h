#pragma once

#include <wgmg/base/types.h>

#include <algorithm>
#include <numeric>
#include <vector>

namespace wgmg::internal
{
/// A view of some numbers in a row.
struct Indices
{
  const Index *begin() const { return first; }
  const Index *end() const { return first + count; }
  Index size() const { return count; }
  Index operator[](const Index i) const { return first[i]; }

  const Index *first = nullptr;
  Index count = 0;
};

/// Lists of numbers in compressed rows.
struct Lists
{
  Index size() const { return Index(starts.size() - 1); }
  Indices operator[](const Index i) const
  {
    return {entries.data() + starts[i], starts[i + 1] - starts[i]};
  }

  template <typename List>
  void push_back(const List &list)
  {
    entries.insert(entries.end(), list.begin(), list.end());
    starts.push_back(Index(entries.size()));
  }

  std::vector<Index> starts = {0}, entries;
};

/// For each number below `n_entries`, which of `list(0)` to `list(n_lists - 1)` hold it.
template <typename List>
Lists transposed(const Index n_lists, const std::size_t n_entries, const List &list)
{
  Lists result = {std::vector<Index>(n_entries + 2), {}};
  for (Index i = 0; i < n_lists; ++i)
    for (const Index entry : list(i))
      ++result.starts[entry + 2];
  std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
  result.entries.resize(result.starts.back());
  for (Index i = 0; i < n_lists; ++i)
    for (const Index entry : list(i))
      result.entries[result.starts[entry + 1]++] = i;
  result.starts.pop_back();
  return result;
}

/// For each of those lists, the first one that has the same entries in any order. Only lists with
/// the same least entry and the same hash are compared, so the time is linear.
template <typename List>
std::vector<Index> first_of_equals(const Index n_lists, const std::size_t n_entries,
                                   const List &list)
{
  std::vector<Index> firsts(n_lists), hashes(n_lists);
  for (Index i = 0; i < n_lists; ++i) {
    firsts[i] = invalid_index;
    for (const Index entry : list(i)) {
      const GlobalIndex mixed = entry * 0x9e3779b97f4a7c15U;
      hashes[i] += Index((mixed ^ mixed >> 29U) * mixed >> 32U);
      firsts[i] = std::min(firsts[i], entry);
    }
  }
  const Lists buckets = transposed(n_lists, n_entries, [&](const Index i) {
    return Indices{&firsts[i], 1};
  });
  std::vector<std::pair<Index, Index>> sorted;
  for (Index least = 0; least < buckets.size(); ++least) {
    sorted.clear();
    for (const Index i : buckets[least])
      sorted.emplace_back(hashes[i], firsts[i] = i);
    std::sort(sorted.begin(), sorted.end());
    for (std::size_t k = 1; k < sorted.size(); ++k)
      for (std::size_t j = k; j-- > 0 && sorted[j].first == sorted[k].first;)
        if (const auto &a = list(sorted[j].second), &b = list(sorted[k].second);
            std::is_permutation(a.begin(), a.end(), b.begin(), b.end())) {
          firsts[sorted[k].second] = firsts[sorted[j].second];
          break;
        }
  }
  return firsts;
}

/// Replaces the numbers, all below `bound`, by 0, 1, ... as they are met. Returns the old ones.
inline std::vector<Index> renumber_by_first_use(std::vector<Index> &numbers,
                                                const std::size_t bound)
{
  std::vector<Index> old_numbers, new_numbers(bound, invalid_index);
  for (Index &number : numbers) {
    if (new_numbers[number] == invalid_index) {
      new_numbers[number] = Index(old_numbers.size());
      old_numbers.push_back(number);
    }
    number = new_numbers[number];
  }
  return old_numbers;
}

template <typename Values, typename Value>
bool contains(const Values &values, const Value &value)
{
  return std::find(values.begin(), values.end(), value) != values.end();
}
} // namespace wgmg::internal
