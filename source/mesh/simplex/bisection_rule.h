#pragma once

#include "mesh/simplex/compact_mesh.h"

// How one simplex is halved. The edge to cut is always that from vertex 0 to vertex 1.

namespace wgmg::internal
{
/// Every face of a tetrahedron has a marked edge, on which both of its cells agree. We name it by
/// the face's peak, the vertex that the edge lacks. Two faces have the edge 01 marked.
struct Marks
{
  /// The peaks of the faces 023 and 123: 0 for the first of these vertices, else 2 or 3.
  std::array<int, 2> peaks;

  /// Set in the second of two generations whose marked edges lie in one plane.
  bool flagged;

  bool planar() const { return peaks[0] == peaks[1] && peaks[0] != 0; }

  std::uint8_t tag() const { return peaks[0] | peaks[1] << 2 | int(flagged) << 4; }
  static Marks from(const std::uint8_t tag) { return {{tag & 3, tag >> 2 & 3}, tag >> 4 != 0}; }
};

/// The half that keeps the vertex `end`, 0 or 1, with the midpoint in the place of the other.
template <int dim>
Simplex<dim> half(Simplex<dim> cell, const int end, const Index midpoint)
{
  cell.vertices[1 - end] = midpoint;
  cell.support[1 - end] |= cell.support[end];
  return cell;
}

/// The child's edge to cut lies opposite to the newest vertex. It runs so that the children, in
/// their order, follow Sierpinski's curve.
inline Simplex<2> child_of(const Simplex<2> &parent, const int end, const Index midpoint)
{
  const Simplex<2> child = half(parent, end, midpoint);
  return end == 0 ? child.permuted({0, 2, 1}) : child.permuted({2, 1, 0});
}

/// The child's edge to cut is the marked edge of the face that it inherits whole. Its other faces
/// have the midpoint as their peak. The exception, which keeps the shapes few, is the face between
/// the children of a flagged planar cell.
inline Simplex<3> child_of(const Simplex<3> &parent, const int end, const Index midpoint)
{
  const Marks marks = Marks::from(parent.tag);
  const int peak = marks.peaks[end], newest = 1 - end;
  std::array<int, 4> order = {2, 3, end, newest};
  if (peak != 0)
    order = {end, 5 - peak, peak, newest};
  if (end == 1)
    std::swap(order[0], order[1]);

  Marks next = {{3, 3}, marks.planar() && !marks.flagged};
  if (marks.planar() && marks.flagged)
    next.peaks[1 - end] = 2;

  Simplex<3> child = half(parent, end, midpoint).permuted(order);
  child.tag = next.tag();
  return child;
}
} // namespace wgmg::internal
