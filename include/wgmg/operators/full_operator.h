#pragma once

#include <wgmg/operators/reduced_operator.h>

namespace wgmg
{
/// The matrix of the free face unknowns and the cell unknowns together, applied cell by cell.
///
/// A vector holds the rank's face unknowns as the ReducedOperator has them, and then its cell
/// unknowns. With E = -A_0^-1 A_0b the matrix is the product
/// [I -E^T; 0 I] diag(S, A_0) [I 0; -E I], so it shares all data with the reduced operator S.
class FullOperator : public SystemMatrix
{
public:
  /// `reduced` must outlive this. Collective.
  explicit FullOperator(const ReducedOperator &reduced);

  void vmult(Vector &dst, const Vector &src) const override;
  void initialize_dof_vector(Vector &vector) const override;
  dealii::types::global_dof_index m() const override { return partitioner->size(); }

  /// The right-hand side b_b + E^T b_0 of the reduced system that belongs to `b`.
  void condense(Vector &reduced_b, const Vector &b) const;

  /// The vector with the face values `faces` that meets the cell equations for `b`.
  void expand(Vector &x, const Vector &faces, const Vector &b) const;

  const ReducedOperator &reduced() const { return face_operator; }

private:
  const ReducedOperator &face_operator;
  std::shared_ptr<const dealii::Utilities::MPI::Partitioner> partitioner;
  mutable std::vector<double> scratch;
};
} // namespace wgmg
