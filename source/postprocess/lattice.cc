#include "postprocess/lattice.h"

#include <algorithm>
#include <map>

namespace wgmg::internal
{
namespace
{
using Node = std::array<int, 3>;
using Numbers = std::map<Node, Index>;

/// Appends a piece if all its corners are points of the lattice.
void add_piece(const std::vector<Node> &corners, const Numbers &numbers, std::vector<Index> &pieces)
{
  if (std::all_of(corners.begin(), corners.end(),
                  [&](const Node &n) { return numbers.count(n) > 0; }))
    for (const Node &corner : corners)
      pieces.push_back(numbers.at(corner));
}

/// Freudenthal's pieces that start at a node: each takes the steps from one vertex of the reference
/// simplex to the next in some order.
void add_simplices(const int dim, const Node &node, const Numbers &numbers,
                   std::vector<Index> &pieces)
{
  std::array<int, 3> order = {0, 1, 2};
  do {
    std::vector<Node> corners = {node};
    int inversions = 0;
    for (int k = 0; k < dim; ++k) {
      Node next = corners.back();
      ++next[order[k]];
      if (order[k] > 0)
        --next[order[k] - 1];
      corners.push_back(next);
      for (int j = 0; j < k; ++j)
        inversions += order[j] > order[k] ? 1 : 0;
    }
    if (inversions % 2 != 0)
      std::swap(corners[0], corners[1]);
    add_piece(corners, numbers, pieces);
  } while (std::next_permutation(order.begin(), order.begin() + dim));
}
} // namespace

Lattice::Lattice(const ReferenceCell &cell, const unsigned int n)
{
  const int last = int(n);
  Numbers numbers;
  std::vector<Node> nodes;
  for (int k = 0; k <= (cell.dim == 3 ? last : 0); ++k)
    for (int j = 0; j <= last; ++j)
      for (int i = 0; i <= last; ++i)
        if (!cell.is_simplex() || i + j + k <= last) {
          numbers[{i, j, k}] = Index(nodes.size());
          nodes.push_back({i, j, k});
          points.push_back({double(i) / n, double(j) / n, double(k) / n});
        }

  for (const Node &node : nodes) {
    mirrored.push_back(numbers.at({node[1], node[0], node[2]}));
    if (cell.is_simplex())
      add_simplices(cell.dim, node, numbers, pieces);
    else {
      std::vector<Node> corners;
      corners.reserve(cell.n_vertices());
      for (int v = 0; v < int(cell.n_vertices()); ++v)
        corners.push_back({node[0] + v % 2, node[1] + v / 2 % 2, node[2] + v / 4});
      add_piece(corners, numbers, pieces);
    }
  }
}
} // namespace wgmg::internal
