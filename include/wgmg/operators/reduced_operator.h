#pragma once

#include <wgmg/fe/weak_space.h>
#include <wgmg/operators/system_matrix.h>

namespace wgmg
{
namespace internal
{
struct ReducedData;
}

/// The Schur complement A_b - A_b0 A_0^-1 A_0b that static condensation of the cell unknowns leaves
/// on the free faces, applied cell by cell.
///
/// A vector holds block_size() numbers for each free face of the rank: the coefficients in an
/// orthonormal basis, the face's mean first.
class ReducedOperator : public SystemMatrix
{
public:
  /// The space must outlive the operator. A coefficient that is not symmetric positive definite is
  /// an InputError. Collective.
  explicit ReducedOperator(const WeakSpaceBase &space);
  ~ReducedOperator() override;

  void vmult(Vector &dst, const Vector &src) const override;
  void initialize_dof_vector(Vector &vector) const override;
  dealii::types::global_dof_index m() const override { return partitioner->size(); }

  /// The unknowns of one face.
  unsigned int block_size() const;

  /// The diagonal block of each of the rank's faces, row after row. Collective.
  std::vector<double> diagonal_blocks() const;

  /// Whether the constants are its null space, as in a pure Neumann problem.
  bool is_singular() const { return singular; }

  const WeakSpaceBase &space() const;

  /// @cond internal
  const internal::ReducedData &data() const { return *stored; }
  /// @endcond

private:
  std::unique_ptr<const internal::ReducedData> stored;
  std::shared_ptr<const dealii::Utilities::MPI::Partitioner> partitioner;
  bool singular = false;
};
} // namespace wgmg
