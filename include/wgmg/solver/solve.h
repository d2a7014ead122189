#pragma once

#include <wgmg/operators/linear_system.h>
#include <wgmg/solver/solver_settings.h>

#include <functional>
#include <optional>

namespace wgmg
{
/// What solve() reached.
struct SolveReport
{
  /// Whether the residual met the tolerance, or came as near to it as double precision allows.
  bool converged = false;

  unsigned int steps = 0;

  /// |b - Ax| / |b|, computed anew after the last step.
  double residual = 0;

  /// Of the preconditioned system, from CG's coefficients.
  std::optional<double> condition_number;
  std::optional<std::array<double, 2>> eigenvalues = {}; ///< the smallest and the largest, likewise

  std::vector<double> residuals = {}; ///< the relative one after each step

  /// With SolverSettings::balances_flux, what the mean of each of the rank's free faces has beyond
  /// double precision, for LinearSystem::solution(). It is empty if there was no need.
  std::vector<double> remainder = {};
};

/// Is told the number and the relative residual of each step.
using SolveMonitor = std::function<void(unsigned int, double)>;

/// Solves a system from a zero start by the method, tolerance and steps in `settings`, and leaves
/// the result in `x`. Method::direct applies the preconditioner until the residual is small, so
/// that must be the SystemPreconditioner of the same settings. Collective.
SolveReport solve(const LinearSystem &system, const Operator &preconditioner, Vector &x,
                  const SolverSettings &settings = {}, const SolveMonitor &monitor = {});

/// The same for any right-hand side `b` of the system's matrix, from the guess in `x`. The
/// tolerance is relative to `b`, and SolverSettings::balances_flux has no effect. Collective.
SolveReport solve_from(const LinearSystem &system, const Operator &preconditioner, Vector &x,
                       const Vector &b, const SolverSettings &settings = {},
                       const SolveMonitor &monitor = {});
} // namespace wgmg
