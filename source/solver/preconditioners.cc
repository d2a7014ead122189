#include <wgmg/solver/preconditioners.h>

#include "base/vectors.h"

namespace wgmg
{
void MultiplicativePreconditioner::vmult(Vector &x, const Vector &b) const
{
  if (residual.size() != b.size())
    internal::reinit_like(residual, b);
  smoother.pre_smooth(x, residual, b);
  correction.add(x, residual);
  smoother.post_smooth(x, b);
}

void AdditivePreconditioner::vmult(Vector &x, const Vector &b) const
{
  smoother.vmult(x, b);
  correction.add(x, b);
}

FullPreconditioner::FullPreconditioner(const FullOperator &matrix,
                                       const Operator &reduced_preconditioner)
    : matrix(matrix), reduced_preconditioner(reduced_preconditioner)
{
  matrix.reduced().initialize_dof_vector(reduced_x);
  matrix.reduced().initialize_dof_vector(reduced_b);
}

void FullPreconditioner::vmult(Vector &x, const Vector &b) const
{
  matrix.condense(reduced_b, b);
  reduced_preconditioner.vmult(reduced_x, reduced_b);
  matrix.expand(x, reduced_x, b);
}
} // namespace wgmg
