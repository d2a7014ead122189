#pragma once

#include <wgmg/operators/linear_system.h>

#include <optional>

namespace wgmg
{
/// What an inexact solve leaves undone, for bound_error().
struct AlgebraicError
{
  /// After a loose tolerance, the solution from further steps, whose flux is in balance.
  std::optional<Solution> converged;

  /// From further steps of CG, the energy norm of the error that is then left, with a margin.
  double remainder = 0;
};

/// For the result `x` of solve(), with its SolveReport::remainder. Collective.
AlgebraicError algebraic_error(const LinearSystem &system, const Operator &preconditioner,
                               const Vector &x, const std::vector<double> &remainder = {});
} // namespace wgmg
