#pragma once

#include <wgmg/postprocess/flux.h>

namespace wgmg
{
/// Integrals of a solution and its flux over all ranks.
struct Totals
{
  double measure = 0;  ///< the area or volume of the mesh
  double integral = 0; ///< of u_0

  /// The integral of sigma.n over each of Problem::boundary_parts, and last over the rest.
  std::vector<double> outflow;

  /// The largest jump of the integrated flux across a face, or defect of a cell's balance, over the
  /// largest integrated flux through a face. The exact discrete solution has zero.
  double imbalance = 0;
};

/// Collective.
Totals totals(const Flux &flux);

/// (A grad_w u, grad_w v) for two solutions u and v on the same mesh, with the same element and
/// coefficient. For u = v it is the square of the energy norm. Collective.
double energy_product(const Flux &u, const Solution &v);
} // namespace wgmg
