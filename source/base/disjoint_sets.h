#pragma once

#include <wgmg/base/types.h>

#include <algorithm>
#include <numeric>
#include <vector>

namespace wgmg::internal
{
/// Union-find. The root of a set is its smallest member.
class DisjointSets
{
public:
  explicit DisjointSets(const std::size_t n = 0) { reset(n); }

  void reset(const std::size_t n)
  {
    parent.resize(n);
    std::iota(parent.begin(), parent.end(), Index(0));
  }

  Index root(Index i)
  {
    while (parent[i] != i)
      i = parent[i] = parent[parent[i]];
    return i;
  }

  /// Returns whether the two were in different sets.
  bool join(Index a, Index b)
  {
    a = root(a);
    b = root(b);
    parent[std::max(a, b)] = std::min(a, b);
    return a != b;
  }

private:
  std::vector<Index> parent;
};
} // namespace wgmg::internal
