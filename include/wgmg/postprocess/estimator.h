#pragma once

#include <wgmg/postprocess/flux.h>

namespace wgmg
{
/// A residual estimate of the energy error.
struct Estimate
{
  /// The square of the indicator of each of the rank's cells, in the order of their iterators.
  std::vector<double> squares;

  /// The root of the sum over all ranks.
  double total = 0;
};

/// Collective.
Estimate estimate_error(const Flux &flux);

/// Dörfler (bulk) marking: marks the fewest cells whose squares hold `fraction` of the sum over all
/// ranks. Cells whose squares agree to four digits with the smallest marked one are marked too, so
/// that rounding does not choose among equals. The result is for Domain::refine(). Collective.
std::vector<bool> mark_bulk(const WeakSpaceBase &space, const Estimate &estimate, double fraction);

/// As mark_bulk(), but flat hexahedra are marked in whole columns, along the axis in which they
/// conduct far better. Hanging faces within a column would let the solver's steps grow. Collective.
std::vector<bool> mark_columns(const WeakSpaceBase &space, const Estimate &estimate,
                               double fraction);
} // namespace wgmg
