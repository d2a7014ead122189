#pragma once

#include <wgmg/postprocess/continuous_solution.h>
#include <wgmg/postprocess/estimator.h>
#include <wgmg/solver/algebraic_error.h>

namespace wgmg
{
/// An upper bound of ErrorNorms::energy with no unknown constant, after Prager and Synge.
struct ErrorBound
{
  /// The bound as `total`, and its indicators, for mark_bulk().
  Estimate estimate;

  /// Empty if the bound holds, and else the reason why it is no more than an estimate.
  std::string obstacle;

  double energy_norm = 0; ///< of the weak solution

  /// If only Dirichlet values or a mean gradient drive the flow: a lower and an upper bound of the
  /// integral of grad u . A grad u for the exact solution u.
  std::optional<std::array<double, 2>> energy;
};

/// Collective.
ErrorBound bound_error(const Flux &flux, const ContinuousSolution &continuous,
                       const AlgebraicError &algebraic);
} // namespace wgmg
