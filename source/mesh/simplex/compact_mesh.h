#pragma once

#include <wgmg/mesh/coarse_mesh.h>

#include "base/positions.h"

namespace wgmg::internal
{
/// A triangle or tetrahedron of either orientation. The order of its vertices steers refinement.
template <int dim>
struct Simplex
{
  std::array<Index, dim + 1> vertices;

  /// The coarse cell that it lies in.
  Index origin;

  /// Bit i is set if the vertex's i-th barycentric coordinate in the coarse cell is not zero. This
  /// tells which faces lie on the faces of the coarse cell.
  std::array<std::uint8_t, dim + 1> support;

  /// The state of a tetrahedron under bisection.
  std::uint8_t tag;

  /// The simplex whose vertex i is this one's vertex `order[i]`.
  Simplex permuted(const std::array<int, dim + 1> &order) const
  {
    Simplex result = *this;
    for (int i = 0; i <= dim; ++i) {
      result.vertices[i] = vertices[order[i]];
      result.support[i] = support[order[i]];
    }
    return result;
  }
};

/// What all cells within one coarse cell inherit. Face i is the one opposite to vertex i.
template <int dim>
struct Origin
{
  unsigned int material_id;
  std::array<unsigned int, dim + 1> boundary_ids;
};

struct Vertices
{
  std::vector<Position> positions;

  /// The ends of the edge that a vertex halves, or invalid_index for a vertex of the coarse mesh.
  std::vector<std::array<Index, 2>> parents;

  Index size() const { return Index(positions.size()); }
};

/// A conforming mesh of simplices, or a part of one, with its cells along a space-filling curve.
template <int dim>
struct CompactMesh
{
  Vertices vertices;
  std::vector<Simplex<dim>> cells;
};

/// The cells of the coarse mesh, unrefined and in their own order.
template <int dim>
CompactMesh<dim> compact_mesh(const CoarseMesh &coarse);

template <int dim>
std::vector<Origin<dim>> origins_of(const CoarseMesh &coarse);

template <int dim>
void sort_along_curve(CompactMesh<dim> &mesh);

inline double squared_distance(const Position &a, const Position &b)
{
  return dot(difference(a, b), difference(a, b));
}
} // namespace wgmg::internal
