#pragma once

#include <wgmg/postprocess/flux.h>

namespace wgmg
{
/// How far a solution is from the exact one, u.
struct ErrorNorms
{
  double l2 = 0;           ///< |u - u_0|
  double projected_l2 = 0; ///< |Q_0 u - u_0|
  double energy = 0;  ///< |A^(1/2) (grad u - grad_w u_h)|, with |c^(1/2) (u - u_0)| under the root
  double flux_l2 = 0; ///< |sigma + A grad u|
};

/// The L2 norms of the errors over all ranks. Collective.
ErrorNorms error_norms(const Flux &flux, const ExactSolution &exact);

/// Evaluates an exact solution wherever error_norms() would, and so throws the same InputErrors.
/// Collective.
void check_exact_solution(const WeakSpaceBase &space, const ExactSolution &exact);
} // namespace wgmg
