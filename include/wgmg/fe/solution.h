#pragma once

#include <wgmg/fe/weak_space.h>

namespace wgmg
{
namespace internal
{
struct SolutionValues;
}

/// A weak function {u_0, u_b} that solves the problem of its space. LinearSystem makes it.
class Solution
{
public:
  const WeakSpaceBase &space() const { return *weak_space; }

  /// @cond internal
  Solution(const WeakSpaceBase &space, std::shared_ptr<const internal::SolutionValues> values)
      : weak_space(&space), data(std::move(values))
  {
  }
  const internal::SolutionValues &values() const { return *data; }
  const std::shared_ptr<const internal::SolutionValues> &shared_values() const { return data; }
  /// @endcond

private:
  const WeakSpaceBase *weak_space;
  std::shared_ptr<const internal::SolutionValues> data;
};
} // namespace wgmg
