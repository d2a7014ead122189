#pragma once

#include <wgmg/base/types.h>

#include <vector>

namespace wgmg::internal
{
/// The unit simplex or hypercube of dimension 1, 2 or 3.
///
/// A simplex has the origin and the unit vectors as vertices, and its face f lies opposite vertex
/// f. A hypercube numbers both as deal.II does. A face lists its vertices in rising order.
struct ReferenceCell
{
  CellKind kind;
  int dim;

  bool is_simplex() const { return kind == CellKind::simplex; }
  unsigned int n_vertices() const { return is_simplex() ? dim + 1 : 1U << dim; }
  unsigned int n_faces() const { return is_simplex() ? dim + 1 : 2 * dim; }
  double volume() const { return is_simplex() && dim > 1 ? (dim == 2 ? 1. / 2 : 1. / 6) : 1; }
  ReferenceCell face() const { return {kind, dim - 1}; }

  /// The vertex at the end of the edge from the origin along `axis`.
  unsigned int axis_vertex(const int axis) const { return is_simplex() ? axis + 1 : 1U << axis; }

  /// The vertex of the cell that is corner `corner` of face `face`.
  unsigned int face_vertex(const unsigned int face, const unsigned int corner) const
  {
    if (is_simplex())
      return corner + (corner >= face ? 1 : 0);
    const unsigned int axis = face / 2, below = corner & ((1U << axis) - 1);
    return below | (face % 2) << axis | (corner - below) << 1;
  }

  Position vertex(unsigned int v) const;
  Position centre() const;

  /// The P1 or Q1 function of vertex `v`.
  double hat(unsigned int v, const Position &point) const;
  Position hat_gradient(unsigned int v, const Position &point) const;

  /// The outward unit normal of a face times |face| / |cell|.
  Position face_normal(unsigned int face) const;

  /// The derivative of on_face() along an axis of the face.
  Position face_tangent(unsigned int face, int axis) const;

  /// Points of the reference face, placed on a face of the cell.
  std::vector<Position> on_face(unsigned int face, const std::vector<Position> &points) const;
};
} // namespace wgmg::internal
