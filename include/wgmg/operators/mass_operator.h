#pragma once

#include <wgmg/operators/linear_system.h>

namespace wgmg
{
/// The matrix of (w u_0, v_0) for the vectors of a full system. Its rows for the faces are zero.
class MassOperator : public SystemMatrix
{
public:
  /// The system must outlive this, and must be of SystemKind::full, since a reduced one has no
  /// unknowns in the cells. The weight w is a scalar of at least zero. Collective.
  explicit MassOperator(const LinearSystem &system, const Field &weight = 1.0);
  explicit MassOperator(const LinearSystem &&, const Field & = 1.0) = delete;

  void vmult(Vector &dst, const Vector &src) const override;
  void initialize_dof_vector(Vector &vector) const override;
  dealii::types::global_dof_index m() const override { return system.matrix().m(); }

private:
  const LinearSystem &system;
  std::vector<double> triangles; ///< the lower one of each cell's block
};
} // namespace wgmg
