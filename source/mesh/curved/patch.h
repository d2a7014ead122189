#pragma once

#include <wgmg/base/types.h>

#include <vector>

namespace wgmg::internal
{
/// The true shape of an edge or face of a coarse mesh.
struct Patch
{
  std::vector<Index> corners; ///< two, three, or four in lexicographic order
  unsigned int degree = 1;
  std::vector<Position> points; ///< where the inner_lattice() of that degree belongs

  template <typename Archive>
  void serialize(Archive &archive, unsigned int /*version*/)
  {
    archive &corners &degree &points;
  }
};
} // namespace wgmg::internal
