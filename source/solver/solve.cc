#include <wgmg/solver/solve.h>

#include <wgmg/solver/algebraic_error.h>

#include "base/vectors.h"
#include "operators/reduced_data.h"
#include "solver/krylov.h"

#include <limits>

namespace wgmg
{
using namespace internal;

namespace
{
/// A power of two near the size of the solution if that is far from one, and otherwise one. It
/// keeps the numbers within the range of the smoother's single precision.
double solution_unit(const LinearSystem &system, const double largest_b)
{
  const ReducedData &data = system.reduced_matrix().data();
  double diagonal = 0;
  if (data.space.table().n_cells > 0) {
    const CellRecord record = data.matrices.face_record(0);
    diagonal = record.scale * data.matrices.entry(record, 0, 0);
  }
  const int exponent = std::ilogb(largest_b / data.space.table().communicator().max(diagonal));
  return std::abs(exponent) > 24 ? std::ldexp(1.0, exponent) : 1;
}

/// The residual that rounding the entries of x alone would cause.
double rounding_residual(const Operator &matrix, const Vector &x, Vector &scratch)
{
  Vector noise;
  reinit_like(noise, x);
  fill_with_noise(noise);
  noise.scale(x);
  matrix.vmult(scratch, noise);
  return std::numeric_limits<double>::epsilon() * scratch.l2_norm();
}

IterationResult run_method(const Method method, const Operator &matrix,
                           const Operator &preconditioner, Vector &x, const Vector &b,
                           const Iteration &iteration)
{
  if (method == Method::cg)
    return run_cg(matrix, preconditioner, x, b, iteration);
  if (method == Method::stationary)
    return run_stationary(matrix, preconditioner, x, b, iteration);
  Vector residual(b), update(b);
  matrix.vmult(residual, x);
  residual.sadd(-1, 1, b);
  preconditioner.vmult(update, residual);
  x += update;
  return {1, true, std::nullopt};
}

/// CG updates its residual, which can drift from the true one. Then it starts again from there.
SolveReport solve_scaled(const Operator &matrix, const Operator &preconditioner, Vector &x,
                         const Vector &b, const SolverSettings &settings,
                         const SolveMonitor &monitor)
{
  constexpr int most_rounds = 4;
  const double b_norm = b.l2_norm();
  SolveReport report;
  Iteration iteration{settings.tolerance * b_norm, 0, {}};
  if (monitor)
    iteration.monitor = [&](const unsigned int step, const double residual) {
      monitor(report.steps + step, residual / b_norm);
    };
  for (int round = 0; round < most_rounds; ++round) {
    iteration.maximum_steps = settings.maximum_steps - report.steps;
    const IterationResult result =
        run_method(settings.method, matrix, preconditioner, x, b, iteration);
    report.steps += result.steps;
    if (round == 0 && result.spectrum && result.spectrum->smallest > 0)
      report.condition_number = result.spectrum->largest / result.spectrum->smallest;

    Vector residual;
    reinit_like(residual, b);
    matrix.vmult(residual, x);
    residual -= b;
    report.residual = residual.l2_norm() / b_norm;
    report.converged = report.residual <= settings.tolerance ||
                       (result.reached_goal && report.residual < 1e-2 &&
                        report.residual * b_norm <= 4 * rounding_residual(matrix, x, residual));
    if (report.converged || !result.reached_goal || report.steps >= settings.maximum_steps)
      break;
  }
  return report;
}

SolveReport solve_for(const LinearSystem &system, const Vector &rhs, const Operator &preconditioner,
                      Vector &x, const SolverSettings &settings, const SolveMonitor &monitor)
{
  const double largest_b = rhs.size() > 0 ? rhs.linfty_norm() : 0;
  if (largest_b == 0)
    return {true, 0, 0, std::nullopt};
  const double unit = solution_unit(system, largest_b);
  if (unit == 1)
    return solve_scaled(system.matrix(), preconditioner, x, rhs, settings, monitor);
  Vector b(rhs);
  b /= unit;
  const SolveReport report = solve_scaled(system.matrix(), preconditioner, x, b, settings, monitor);
  x *= unit;
  return report;
}
} // namespace

SolveReport solve(const LinearSystem &system, const Operator &preconditioner, Vector &x,
                  const SolverSettings &settings, const SolveMonitor &monitor)
{
  Assert(settings.tolerance >= 0, dealii::ExcMessage("The tolerance must not be negative."));
  system.initialize_dof_vector(x);
  if (system.rhs().size() == 0 || system.rhs().linfty_norm() == 0 || system.solve_if_constant(x))
    return {true, 0, 0, std::nullopt};
  return solve_for(system, system.rhs(), preconditioner, x, settings, monitor);
}

AlgebraicError algebraic_error(const LinearSystem &system, const Operator &preconditioner,
                               const Vector &x)
{
  AlgebraicError error;
  const double b_norm = system.rhs().size() > 0 ? system.rhs().l2_norm() : 0;
  if (b_norm == 0)
    return error;
  Vector residual, update;
  system.initialize_dof_vector(residual);
  const auto relative_residual = [&](const Vector &from) {
    system.matrix().vmult(residual, from);
    residual.sadd(-1, 1, system.rhs());
    system.remove_kernel(residual);
    return residual.l2_norm() / b_norm;
  };
  const auto correct = [&](const double tolerance, const unsigned int most_steps) {
    SolverSettings settings;
    settings.tolerance = tolerance;
    settings.maximum_steps = most_steps;
    system.initialize_dof_vector(update);
    solve_for(system, residual, preconditioner, update, settings, {});
  };

  if (const double left = relative_residual(x); left > 2e-8) {
    correct(1e-10 / left, 10'000);
    update += x;
    error.converged = system.solution(update);
    relative_residual(update);
  }
  correct(0.02, 200);
  error.remainder = 2 * std::sqrt(std::abs(update * residual));
  return error;
}
} // namespace wgmg
