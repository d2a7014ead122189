#pragma once

#include <wgmg/solver/solver_plan.h>

namespace wgmg
{
namespace internal
{
struct AuxiliaryData;
}

/// An entry of a prolongation. The row is the place of an unknown in the rank's part of a vector of
/// the reduced system, and the column counts the auxiliary unknowns of all ranks.
struct ProlongationEntry
{
  Index row;
  GlobalIndex column;
  double value;
};

/// A prolongation P to the faces, and a matrix near P^T A P that an auxiliary solver works on. The
/// unknowns are those of P1 or Q1 on the same mesh, or its cells, or its faces.
class AuxiliarySpace
{
public:
  /// `matrix` must outlive the space. Collective.
  explicit AuxiliarySpace(const ReducedOperator &matrix,
                          AuxiliarySpaceKind kind = AuxiliarySpaceKind::split);
  AuxiliarySpace(const ReducedOperator &matrix, const SolverPlan &plan);

  /// The space of a prolongation P of one's own, with the matrix P^T A P. The rank owns the next
  /// `n_owned` auxiliary unknowns, and gives the rows of its own faces. Entries may come in any
  /// order, and equal places add up. Collective.
  AuxiliarySpace(const ReducedOperator &matrix, Index n_owned,
                 std::vector<ProlongationEntry> entries);

  ~AuxiliarySpace();

  /// The unknowns of all ranks, and how many of them the conforming space would not have.
  GlobalIndex n_unknowns() const;
  GlobalIndex n_split_unknowns() const;

  void initialize_dof_vector(Vector &vector) const;

  /// The product with the auxiliary matrix, for solvers of one's own. Collective.
  void vmult(Vector &dst, const Vector &src) const;

  /// faces += P vertices.
  void prolongate_and_add(Vector &faces, const Vector &vertices) const;

  /// vertices = P^T faces.
  void restrict_to(Vector &vertices, const Vector &faces) const;

  /// @cond internal
  const internal::AuxiliaryData &data() const { return *stored; }
  /// @endcond

private:
  std::unique_ptr<const internal::AuxiliaryData> stored;
  std::shared_ptr<const dealii::Utilities::MPI::Partitioner> partitioner;
};

/// The correction P C P^T, where C is an auxiliary solver.
class AuxiliaryCorrection
{
public:
  /// Both must outlive this.
  AuxiliaryCorrection(const AuxiliarySpace &space, const Operator &solver);
  AuxiliaryCorrection(const AuxiliarySpace &&, const Operator &) = delete;

  /// x += P C P^T residual.
  void add(Vector &x, const Vector &residual) const;

private:
  const AuxiliarySpace &space;
  const Operator &solver;
  mutable Vector restricted, solved;
};
} // namespace wgmg
