#include "base/vectors.h"
#include "operators/face_rows.h"
#include "solver/smoothers/points/inverse_diagonal.h"
#include "solver/smoothers/sweep_smoother.h"
#include "solver/stages/stages.h"

namespace wgmg
{
using namespace internal;

StagedSmoother::StagedSmoother(const ReducedOperator &matrix, const Smoother &first,
                               const SolverPlan &plan)
    : Smoother(matrix), first(first), n_steps(std::max(plan.smoothing_steps, 1U)),
      jacobi_weight(plan.jacobi_weight),
      smooths_corrections(plan.precision == Precision::mixed && !sweeps_by_lines(plan))
{
  if (jacobi_weight > 0)
    inverse_diagonal = std::make_unique<InverseDiagonal>(matrix);
  if (!plan.has_patch() && !plan.slivers)
    return;
  const CellTable &table = matrix.space().table();
  const FaceRows own_cells(matrix.data());
  const SummedRows rows(own_cells);
  if (plan.has_patch())
    add(make_patch_stage(table, plan.patch, rows, plan.factors_patch()));
  if (plan.slivers)
    add(make_sliver_stage(table, *plan.slivers, rows));
}

void StagedSmoother::forward(Vector &x, Vector &residual, const Vector &b) const
{
  first.pre_smooth(x, residual, b);
  for (unsigned int k = 1; k < n_steps; ++k) {
    reinit_like(step, b);
    defect = residual;
    first.pre_smooth(step, residual, defect);
    x += step;
  }
  for (const auto &stage : stages)
    stage->forward(x, residual);
}

void StagedSmoother::backward(Vector &x, const Vector &b) const
{
  for (auto stage = stages.rbegin(); stage != stages.rend(); ++stage)
    (*stage)->backward(x, b);
  for (unsigned int k = 0; k < n_steps; ++k)
    first.post_smooth(x, b);
}

void StagedSmoother::vmult(Vector &x, const Vector &b) const
{
  if (stages.empty() && n_steps == 1) {
    first.vmult(x, b);
    return;
  }
  reinit_like(scratch, b);
  forward(x, scratch, b);
  backward(x, b);
}

void StagedSmoother::pre_smooth(Vector &x, Vector &residual, const Vector &b) const
{
  forward(x, residual, b);
  if (inverse_diagonal) { // This step joins the correction, which starts from the same residual.
    reinit_like(scratch, b);
    inverse_diagonal->vmult(scratch, residual);
    x.add(jacobi_weight, scratch);
  }
}

void StagedSmoother::post_smooth(Vector &x, const Vector &b) const
{
  // At high contrast x is huge and flat where the coefficient is high. Rounding it to single
  // precision would cause a residual far larger than b, which costs steps.
  if (smooths_corrections)
    correct(x, b, [&](Vector &update, const Vector &defect) {
      std::fill(update.begin(), update.end(), 0.0);
      backward(update, defect);
    });
  else
    backward(x, b);
}
} // namespace wgmg
