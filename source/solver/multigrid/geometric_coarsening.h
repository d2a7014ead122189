#pragma once

#include <wgmg/mesh/ancestry.h>

#include "solver/multigrid/prolongation.h"

namespace wgmg::internal
{
/// The parents of the owned unknowns of one level, as unknowns of the same level.
struct Parents
{
  /// A parent on a Dirichlet face, which counts in the mean with the value zero.
  static constexpr GlobalIndex dirichlet = ~GlobalIndex(0);

  /// From the refinement history. No two of the `unknowns` may have the same one of the `vertices`.
  /// Collective.
  static Parents of_vertices(const Ancestry &ancestry, const IndexMap &unknowns,
                             const Array<Index> &vertices);

  Array<Index> start = {0};
  Array<GlobalIndex> indices;
};

/// One step down the hierarchy. It drops every unknown that has parents and is no parent itself,
/// and interpolates it as the mean of its parents.
///
/// On uniform meshes that undoes one refinement. On graded ones it coarsens everywhere at once, and
/// not only where the last refinement was, so the levels shrink by a steady factor and their sizes
/// add up to a small multiple of the finest, however many cycles made the mesh.
///
/// It replaces `parents` by those of the coarse level. Collective.
Prolongation coarsen_geometrically(const IndexMap &fine, Parents &parents);
} // namespace wgmg::internal
