#pragma once

#include "base/communicator.h"

namespace wgmg::internal
{
inline constexpr GlobalIndex invalid_global_index = ~GlobalIndex(0);

struct DirectoryEntry
{
  Position key;
  GlobalIndex value;
};

/// Finds the values that any rank has published under `keys`, or invalid_global_index. Each key is
/// kept by the rank that its hash names, so no rank holds them all. Collective.
std::vector<GlobalIndex> look_up(const Communicator &comm,
                                 const std::vector<DirectoryEntry> &published,
                                 const std::vector<Position> &keys);
} // namespace wgmg::internal
