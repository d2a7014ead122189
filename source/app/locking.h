#pragma once

#include <wgmg/postprocess/flux.h>

namespace wgmg::internal
{
/// Signs that the element of degree 0 locks on simplices, where the coefficient differs a
/// hundredfold between directions.
struct Locking
{
  /// Collective.
  explicit Locking(const Flux &flux);

  /// The energy that the sources alone give to the weak gradient, which is f (x - centre) / dim in
  /// the flux.
  double source_energy = 0;

  /// In materials of constant coefficient, the share of |g|^2 by which the weak gradient g differs
  /// from its means around the vertices. It is small for a gradient that the mesh resolves.
  double scatter = 0;
};
} // namespace wgmg::internal
