#pragma once

#include <wgmg/operators/linear_system.h>

#include "operators/assemble.h"
#include "solver/matrix_solver.h"

namespace wgmg::internal
{
/// A MatrixSolver applied straight to the assembled system, in the nodal basis.
class AssembledPreconditioner : public Operator
{
public:
  /// `make(matrix)` returns the solver. Collective.
  template <typename Make>
  AssembledPreconditioner(const LinearSystem &system, const Make &make)
      : change(system.reduced_matrix().data(), system.kind()),
        nodal_x(system.rhs().locally_owned_size()), nodal_b(nodal_x.size())
  {
    SparseMatrix matrix = assemble(system.reduced_matrix().data(), system.kind(), Basis::nodal);
    if (system.reduced_matrix().is_singular())
      matrix.pin();
    solver = make(matrix);
  }

  void vmult(Vector &x, const Vector &b) const override
  {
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
