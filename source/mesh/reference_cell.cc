#include "mesh/reference_cell.h"

namespace wgmg::internal
{
Position ReferenceCell::vertex(const unsigned int v) const
{
  Position point = {};
  for (int d = 0; d < dim; ++d)
    point[d] = is_simplex() ? double(int(v) == d + 1) : double(v >> d & 1);
  return point;
}

Position ReferenceCell::centre() const
{
  Position point = {};
  for (int d = 0; d < dim; ++d)
    point[d] = is_simplex() ? 1. / (dim + 1) : 0.5;
  return point;
}

double ReferenceCell::hat(const unsigned int v, const Position &point) const
{
  if (is_simplex())
    return v > 0 ? point[v - 1] : 1 - point[0] - point[1] - point[2];
  double value = 1;
  for (int d = 0; d < dim; ++d)
    value *= (v >> d & 1) != 0 ? point[d] : 1 - point[d];
  return value;
}

Position ReferenceCell::hat_gradient(const unsigned int v, const Position &point) const
{
  // A hat is linear along each axis, so a difference is exact.
  Position gradient = {};
  for (int d = 0; d < dim; ++d) {
    Position low = is_simplex() ? Position{} : point, high = low;
    low[d] = 0;
    high[d] = 1;
    gradient[d] = hat(v, high) - hat(v, low);
  }
  return gradient;
}

Position ReferenceCell::face_normal(const unsigned int face) const
{
  Position normal = {};
  if (is_simplex())
    for (int d = 0; d < dim; ++d)
      normal[d] = -dim * hat_gradient(face, {})[d];
  else
    normal[face / 2] = face % 2 == 0 ? -1 : 1;
  return normal;
}

Position ReferenceCell::face_tangent(const unsigned int f, const int axis) const
{
  const Position from = vertex(face_vertex(f, 0));
  const Position to = vertex(face_vertex(f, face().axis_vertex(axis)));
  return {to[0] - from[0], to[1] - from[1], to[2] - from[2]};
}

std::vector<Position> ReferenceCell::on_face(const unsigned int face,
                                             const std::vector<Position> &points) const
{
  std::vector<Position> placed(points.size(), vertex(face_vertex(face, 0)));
  for (int axis = 0; axis < dim - 1; ++axis) {
    const Position tangent = face_tangent(face, axis);
    for (std::size_t q = 0; q < points.size(); ++q)
      for (int d = 0; d < dim; ++d)
        placed[q][d] += points[q][axis] * tangent[d];
  }
  return placed;
}
} // namespace wgmg::internal
