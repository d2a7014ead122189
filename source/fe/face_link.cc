#include "fe/face_link.h"

#include <utility>

namespace wgmg::internal
{
Position FaceLink::map(Position s) const
{
  for (int d = 0; d < 2; ++d) {
    if (hangs())
      s[d] = (s[d] + (subface() >> d & 1)) / 2;
    if ((code >> d & 1) != 0)
      s[d] = 1 - s[d];
  }
  if ((code & 4) != 0)
    std::swap(s[0], s[1]);
  return s;
}

std::vector<Matrix> link_matrices(const ReferenceCell &face, const unsigned int degree)
{
  const Polynomials basis(face, degree);
  const Quadrature rule(face, 2 * degree);
  const Matrix projection = basis.projection(rule);
  std::vector<Matrix> matrices;
  for (unsigned int code = 0; code < (face.is_simplex() ? 1 : FaceLink::n_codes); ++code) {
    std::vector<Position> points = rule.points;
    for (Position &point : points)
      point = FaceLink{std::uint8_t(code)}.map(point);
    Matrix matrix = projection * basis.values(points);
    // Whole numbers are made exact, so that a constant stays one to the last bit.
    for (double &value : matrix.values)
      if (std::abs(value - std::round(value)) < 1e-13)
        value = std::round(value);
    matrices.push_back(std::move(matrix));
  }
  return matrices;
}
} // namespace wgmg::internal
