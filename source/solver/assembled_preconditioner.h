#pragma once

#include <wgmg/operators/reduced_operator.h>

#include "operators/assemble.h"
#include "solver/matrix_solver.h"

namespace wgmg::internal
{
/// The matrix of a system in the nodal basis, made regular if it is not. Collective.
inline SparseMatrix nodal_matrix(const ReducedOperator &reduced, const SystemKind kind)
{
  SparseMatrix matrix = assemble(reduced.data(), kind, Basis::nodal);
  if (reduced.is_singular())
    matrix.pin();
  return matrix;
}

/// A MatrixSolver of that matrix, applied straight to the system.
class AssembledPreconditioner : public Operator
{
public:
  AssembledPreconditioner(const ReducedOperator &reduced, const SystemKind kind,
                          std::unique_ptr<MatrixSolver> solver)
      : change(reduced.data(), kind), solver(std::move(solver))
  {
  }

  void vmult(Vector &x, const Vector &b) const override
  {
    nodal_x.resize(b.locally_owned_size());
    nodal_b.resize(nodal_x.size());
    change.tested_to_nodal(b.begin(), nodal_b.data());
    solver->apply(nodal_x.data(), nodal_b.data());
    change.values_to_modal(nodal_x.data(), x.begin());
  }

private:
  BasisChange change;
  std::unique_ptr<MatrixSolver> solver;
  mutable Array<double> nodal_x, nodal_b;
};
} // namespace wgmg::internal
