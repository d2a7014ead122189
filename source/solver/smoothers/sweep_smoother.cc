#include "solver/smoothers/sweep_smoother.h"
#include "operators/face_rows.h"

namespace wgmg::internal
{
SweepSmoother::SweepSmoother(const ReducedOperator &matrix, const SolverPlan &plan)
    : Smoother(matrix)
{
  const FaceRows own_cells(matrix.data());
  const SummedRows rows(own_cells);
  sweeps = sweeps_by_lines(plan) ? sweep_lines_across_ranks(rows)
                                 : sweep_across_ranks(rows, make_sliced_sweeps);
}

void SweepSmoother::vmult(Vector &x, const Vector &b) const
{
  AssertDimension(x.size(), matrix.m());
  AssertDimension(b.size(), matrix.m());
  sweeps->apply(x.begin(), b.begin());
}

void SweepSmoother::pre_smooth(Vector &x, Vector &residual, const Vector &b) const
{
  AssertDimension(residual.size(), matrix.m());
  sweeps->from_zero(x.begin(), residual.begin(), b.begin());
}

void SweepSmoother::post_smooth(Vector &x, const Vector &b) const
{
  sweeps->improve(x.begin(), b.begin());
}
} // namespace wgmg::internal
