#pragma once

#include <wgmg/base/vector.h>

#include <functional>
#include <optional>

namespace wgmg::internal
{
/// The extreme eigenvalues of a preconditioned matrix, as CG's coefficients show them from inside.
struct Spectrum
{
  double smallest = 1;
  double largest = 1;
};

struct Iteration
{
  double residual_goal = 0; ///< absolute
  unsigned int maximum_steps = 0;

  /// If set, it is called with the number and the residual of each step, and returns whether to go
  /// on.
  std::function<bool(unsigned int, double)> monitor;
};

struct IterationResult
{
  unsigned int steps = 0;
  bool reached_goal = false;
  std::optional<Spectrum> spectrum;
};

/// deal.II's CG, from the given x.
IterationResult run_cg(const Operator &matrix, const Operator &preconditioner, Vector &x,
                       const Vector &b, const Iteration &iteration);

/// x += omega B (b - A x), with an omega from estimate_spectrum() that makes it converge.
IterationResult run_stationary(const Operator &matrix, const Operator &preconditioner, Vector &x,
                               const Vector &b, const Iteration &iteration);

/// From a few steps of CG toward a random vector with the layout of `model`.
Spectrum estimate_spectrum(const Operator &matrix, const Operator &preconditioner,
                           const Vector &model, unsigned int n_steps = 25);

/// Fills a vector with numbers between -1 and 1 that look random, the same on every call.
void fill_with_noise(Vector &vector);
} // namespace wgmg::internal
