#pragma once

#include <wgmg/postprocess/continuous_solution.h>

namespace wgmg
{
/// The values of a solution on a part of the boundary or in a region. They are not numbers if that
/// has no face or cell.
struct ValueRange
{
  double minimum, maximum, mean;
};

struct ValueRanges
{
  std::vector<ValueRange> boundaries; ///< for each of Problem::boundary_parts
  std::vector<ValueRange> regions;    ///< for each of Problem::regions
  std::vector<ValueRange>
      contacts; ///< for each of Problem::contacts that has a name, over both sides
};

/// The means are those of u_b and u_0. The extremes are those of the continuous solution if it is
/// given, and else those of the means over single faces and cells. Collective.
ValueRanges value_ranges(const Solution &solution, const ContinuousSolution *continuous = nullptr);
} // namespace wgmg
