#pragma once

#include <wgmg/postprocess/discrete_errors.h>

#include "base/array.h"

namespace wgmg::internal
{
/// The rank's share of the DiscreteErrors on polytopes, with the norms squared and `mean` as an
/// integral. It sets the coefficients of e_0.
DiscreteErrors discrete_errors_on_polytopes(const Flux &flux, const ExactSolution &exact,
                                            Array<double> &interior_errors);
} // namespace wgmg::internal
