#pragma once

#include <wgmg/mesh/coarse_mesh.h>

#include <algorithm>
#include <numeric>
#include <random>

// Changes to the numbering of a mesh that leave its geometry as it is.

namespace wgmg::test
{
/// Gives the vertices new numbers.
inline void shuffle_vertices(CoarseMesh &mesh, std::mt19937 &random)
{
  std::vector<Index> number(mesh.vertices.size());
  std::iota(number.begin(), number.end(), 0);
  std::shuffle(number.begin(), number.end(), random);
  const std::vector<Position> before = mesh.vertices;
  for (std::size_t v = 0; v < before.size(); ++v)
    mesh.vertices[number[v]] = before[v];
  for (std::vector<Index> *list : {&mesh.cells, &mesh.boundary_faces})
    for (Index &vertex : *list)
      vertex = number[vertex];
}

/// Gives a hypercube's list of vertices `turns` quarter turns, each in a random plane.
inline void turn(Index *vertices, const int dim, unsigned int turns, std::mt19937 &random)
{
  for (; turns > 0; --turns) {
    const unsigned int a = random() % dim, b = (a + 1) % dim;
    const std::vector<Index> before(vertices, vertices + (1 << dim));
    for (unsigned int v = 0; v < before.size(); ++v)
      vertices[v] = before[(v & ~(1U << a | 1U << b)) | (v >> a & 1) << b | (~v >> b & 1) << a];
  }
}
} // namespace wgmg::test
