#pragma once

#include "base/lists.h"
#include "mesh/reference_cell.h"

namespace wgmg::internal
{
/// A convex segment, polygon or polyhedron that planes can cut. A segment or polygon may lie
/// anywhere in space.
class ConvexPolytope
{
public:
  /// The simplex or parallelepiped whose `corners` are numbered as those of `cell`. Each side gets
  /// its number in `cell` as its label.
  ConvexPolytope(const ReferenceCell &cell, const Position *corners);

  /// Keeps the part in which normal . x <= offset, and gives the new side the label. A vertex
  /// within `tolerance` of that value counts as lying on the plane.
  void clip(const Position &normal, double offset, double tolerance, Index label = invalid_index);

  bool empty() const { return vertices.empty(); }

  /// The mean of the vertices.
  Position centre() const;

  /// Simplices of `dim` + 1 vertices that fill it.
  std::vector<std::array<Index, 4>> simplices() const;

  int dim;
  std::vector<Position> vertices;
  /// The vertices of each side. In 3D they go round it, anticlockwise as seen from outside if the
  /// corners had a positive orientation. In 2D the sides likewise run from vertex to vertex.
  Lists sides;
  std::vector<Index> labels; ///< of each side
};
} // namespace wgmg::internal
