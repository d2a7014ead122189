#pragma once

struct p8est_connectivity;

namespace wgmg::internal
{
/// Tells p4est how the edges and faces of neighbouring hexahedra are turned against each other.
/// deal.II leaves this out for edges, which is right only on a consistently oriented mesh; on
/// others, p4est would refine and pick ghosts at the wrong end of an edge.
void set_tree_orientations(p8est_connectivity &trees);
} // namespace wgmg::internal
