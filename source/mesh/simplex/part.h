#pragma once

#include "mesh/simplex/compact_mesh.h"

#include <wgmg/mesh/ancestry.h>

namespace wgmg::internal
{
/// A range of the cells along the curve, with all cells that share a vertex with it.
template <int dim>
struct Part
{
  /// Positively oriented, and in the order of the curve.
  std::vector<Simplex<dim>> cells;

  /// The place of each cell on the curve.
  std::vector<GlobalIndex> numbers;

  /// The cells' vertices come first, in the order in which the cells use them.
  Ancestry ancestry;
  Index n_vertices = 0;
};

/// The cells from `begin` up to `end` of the mesh that `levels` subdivisions make of `whole`. Only
/// their ancestors and the neighbours of those are subdivided.
template <int dim>
Part<dim> extract_part(const CompactMesh<dim> &whole, unsigned int levels, GlobalIndex begin,
                       GlobalIndex end);
} // namespace wgmg::internal
