#include "mesh/hypercube/tree_orientation.h"

#include <p8est_connectivity.h>

#include <cstdint>
#include <utility>

namespace wgmg::internal
{
namespace
{
/// deal.II makes every vertex a corner in p4est's sense, so this is the number of the vertex.
p4est_topidx_t vertex(const p8est_connectivity &trees, const std::int64_t tree, const int corner)
{
  return trees.tree_to_corner[P8EST_CHILDREN * tree + corner];
}

/// An edge's code is its number in the tree, plus 12 if it runs against the common direction.
void orient_edges(p8est_connectivity &trees)
{
  for (p4est_topidx_t i = 0; i < trees.ett_offset[trees.num_edges]; ++i) {
    const int edge = trees.edge_to_edge[i] % P8EST_EDGES;
    const bool reversed = vertex(trees, trees.edge_to_tree[i], p8est_edge_corners[edge][0]) >
                          vertex(trees, trees.edge_to_tree[i], p8est_edge_corners[edge][1]);
    trees.edge_to_edge[i] = std::int8_t(edge + (reversed ? P8EST_EDGES : 0));
  }
}

/// A face's code is its number in the neighbour, plus 6 times the corner of the higher-numbered of
/// the two faces that meets the first corner of the other.
void orient_faces(p8est_connectivity &trees)
{
  for (std::int64_t i = 0; i < std::int64_t(trees.num_trees) * P8EST_FACES; ++i) {
    const int neighbor_face = trees.tree_to_face[i] % P8EST_FACES;
    std::pair<int, std::int64_t> lower = {i % P8EST_FACES, i / P8EST_FACES},
                                 higher = {neighbor_face, trees.tree_to_tree[i]};
    if (higher < lower)
      std::swap(lower, higher);
    const p4est_topidx_t first = vertex(trees, lower.second, p8est_face_corners[lower.first][0]);
    for (int corner = 0; corner < P8EST_HALF; ++corner)
      if (vertex(trees, higher.second, p8est_face_corners[higher.first][corner]) == first)
        trees.tree_to_face[i] = std::int8_t(neighbor_face + P8EST_FACES * corner);
  }
}
} // namespace

void set_tree_orientations(p8est_connectivity &trees)
{
  orient_edges(trees);
  orient_faces(trees);
}
} // namespace wgmg::internal
