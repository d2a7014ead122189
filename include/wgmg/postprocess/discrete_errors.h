#pragma once

#include <wgmg/postprocess/continuous_solution.h>

namespace wgmg
{
/// The norms that papers on weak Galerkin methods print beside the ErrorNorms. Q_h u = {Q_0 u,
/// Q_b u} is the projection of the exact solution, and e = Q_h u - u_h.
struct DiscreteErrors
{
  double energy = 0;      ///< a_h(e, e)^(1/2), the triple-bar norm
  double face_l2 = 0;     ///< the root of the sum of h_K |e_b|^2 over the boundaries of the cells
  double normal_flux = 0; ///< likewise of |K| / |f| |(sigma + A grad u).n|^2, face by face
  double maximum = 0;     ///< of |u - u_0| at the quadrature points
  double mean = 0;        ///< of u - u_0
};

/// The exact solution needs its gradient. If it or the coefficient has no value next to a face, the
/// norms are not numbers. Collective.
DiscreteErrors discrete_errors(const Flux &flux, const ExactSolution &exact);

/// |u - s| for the continuous solution s of this flux. Collective.
double continuous_l2_error(const Flux &flux, const ContinuousSolution &continuous,
                           const ExactSolution &exact);

/// h, the largest distance between two vertices of a cell. Collective.
double largest_diameter(const WeakSpaceBase &space);
} // namespace wgmg
