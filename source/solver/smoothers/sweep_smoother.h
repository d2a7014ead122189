#pragma once

#include "solver/smoothers/sweeps.h"
#include <wgmg/solver/smoother.h>

namespace wgmg::internal
{
/// The sweeps of GaussSeidel alone. In a cycle, it makes both sweeps on each chunk of faces while
/// that is in the cache, and gets the residual on the way.
class SweepSmoother : public Smoother
{
public:
  /// By lines, if the plan names them or needs double precision. Collective.
  SweepSmoother(const ReducedOperator &matrix, const SolverPlan &plan);

  void vmult(Vector &x, const Vector &b) const override;
  void pre_smooth(Vector &x, Vector &residual, const Vector &b) const override;
  void post_smooth(Vector &x, const Vector &b) const override;

private:
  std::unique_ptr<const Sweeps> sweeps;
};

/// Whether a plan's sweeps go by lines, and so work in double precision.
inline bool sweeps_by_lines(const SolverPlan &plan)
{
  return plan.smoother == "lines" || plan.precision == Precision::full;
}
} // namespace wgmg::internal
