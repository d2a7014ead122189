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

  /// The flow through each of Problem::contacts.
  std::vector<double> contact_flow = {};
};

/// Collective.
Totals totals(const Flux &flux);

/// (A grad_w u, grad_w v) for two solutions u and v on the same mesh, with the same element and
/// coefficient, with the terms of a stabilizer, a reaction and contacts. For u = v it is the square
/// of the energy norm. Collective.
double energy_product(const Flux &u, const Solution &v);

/// (u_0, v_0) for two functions on the same mesh, with the same element. Collective.
double l2_product(const Solution &u, const Solution &v);
} // namespace wgmg
