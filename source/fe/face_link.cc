#include "fe/face_link.h"

#include <cmath>
#include <utility>

namespace wgmg::internal
{
namespace
{
Matrix link_matrix(const FaceLink link, const ReferenceCell &face, const unsigned int degree)
{
  const Quadrature rule(face, 2 * degree);
  Quadrature on_side = rule;
  std::vector<Position> on_face = rule.points;
  for (std::size_t q = 0; q < rule.size(); ++q) {
    for (int d = 0; d < face.dim; ++d) {
      if (link.is_subface()) {
        on_side.points[q][d] = (rule.points[q][d] + (link.subface() >> d & 1)) / 2;
        on_side.weights[q] /= 2;
      }
      if ((link.code >> d & 1) != 0)
        on_face[q][d] = 1 - on_face[q][d];
    }
    if ((link.code & 4) != 0)
      std::swap(on_face[q][0], on_face[q][1]);
  }
  const Polynomials basis(face, degree);
  Matrix matrix = basis.projection(on_side) * basis.values(on_face);

  // Quarters are made exact, so that the mean of a constant is right to the last bit.
  for (double &value : matrix.values)
    if (std::abs(4 * value - std::round(4 * value)) < 1e-13)
      value = std::round(4 * value) / 4;
  return matrix;
}
} // namespace

std::vector<Matrix> link_matrices(const ReferenceCell &face, const unsigned int degree)
{
  std::vector<Matrix> matrices;
  for (unsigned int code = 0; code < (face.is_simplex() ? 1 : FaceLink::n_codes); ++code)
    matrices.push_back(link_matrix({std::uint8_t(code)}, face, degree));
  return matrices;
}
} // namespace wgmg::internal
