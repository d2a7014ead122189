#pragma once

#include <wgmg/operators/linear_system.h>
#include <wgmg/solver/solver_plan.h>

namespace wgmg::internal
{
class Factorization;

/// The factorization that stands by while CG runs, and takes over if it would end sooner. It
/// decides by counts and not by the clock, so that runs repeat. All is collective.
class Fallback
{
public:
  /// Both must outlive this.
  Fallback(const LinearSystem &system, const SolverPlan &plan);
  ~Fallback();

  /// Returns whether to factor the matrix in place of so many more steps.
  bool is_quicker_than(double remaining_steps);

  /// The inverse of the reduced matrix, or null if it cannot be factored after all.
  std::unique_ptr<Operator> take_over();

  /// Why it took over, or why it last did not; empty if it was never near to.
  std::string reason;

private:
  const LinearSystem &system;
  const SolverPlan &plan;
  std::unique_ptr<Factorization> factors;
  double step_cost = 0;
  bool is_ruled_out = false;
};

/// From the relative residuals of CG so far, the steps that it will need from here to the
/// tolerance. It is zero but at some steps, from which on the rate can be told.
double predict_remaining_steps(const std::vector<double> &residuals, double tolerance);
} // namespace wgmg::internal
