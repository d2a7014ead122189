#pragma once

#include "base/table.h"
#include "base/tensor.h"
#include "fe/element.h"

namespace wgmg::internal
{
/// P_m or Q_m by values at nodes, with m two more than the degree of the weak element's faces.
struct LagrangeElement
{
  explicit LagrangeElement(const Element &weak);

  std::size_t size() const { return nodes.size(); }

  /// One row for each point.
  Matrix values(const std::vector<Position> &points) const;
  Matrix derivatives(const std::vector<Position> &points, int axis) const;

  /// The place in a face's own frame of node `k` in the axes of a side.
  unsigned int in_frame(FaceLink link, unsigned int k) const;

  const ReferenceCell cell;
  const unsigned int degree;
  const std::vector<Position> nodes, face_nodes;
  std::vector<std::vector<unsigned int>> side_nodes; ///< the cell's node at each of `face_nodes`
  std::vector<unsigned int> vertex_nodes;

  const Polynomials basis;
  const Matrix to_basis; ///< from the values at the nodes to its coefficients
};

/// The gradients on the reference cell of a LagrangeElement, at the points of a quadrature rule.
/// On hypercubes it works along one axis after another.
class ReferenceGradient
{
public:
  ReferenceGradient(const LagrangeElement &element, unsigned int quadrature_degree);

  /// The least degree that is exact for the stiffness matrix of an affine cell.
  static unsigned int least_degree(const LagrangeElement &element);

  /// Component d at point q is `gradients[3 * q + d]`.
  void apply(const Batch *values, Batch *gradients) const;
  void apply_transposed(const Batch *gradients, Batch *values) const;

  std::size_t size() const { return points.size(); }

  std::vector<Position> points;
  std::vector<double> weights;

private:
  void run(const std::vector<Table> &tables, const Batch *in, Batch *out) const;

  std::vector<Table> factors, transposed; ///< in the order in which they apply
  mutable std::array<std::vector<Batch>, 2> scratch;
};

/// The gradient in space from that on the reference cell.
inline Vec3 covariant(const Mat3 &jacobian, const Vec3 &reference_gradient)
{
  return scaled(1.0 / determinant(jacobian), combine(cofactors(jacobian), reference_gradient));
}
} // namespace wgmg::internal
