#pragma once

#include <wgmg/mesh/coarse_mesh.h>

#include "base/communicator.h"

namespace wgmg::internal
{
/// A mesh of polytopes, and the range of its cells that each rank works on. Every rank knows the
/// whole mesh, whose cells follow a space-filling curve.
struct PolytopePartition
{
  Index begin() const { return Index(starts[communicator.rank()]); }
  Index end() const { return Index(starts[communicator.rank() + 1]); }

  CoarseMesh mesh;
  std::vector<GlobalIndex> starts; ///< of each rank's cells, and last their number
  Communicator communicator;
};
} // namespace wgmg::internal
