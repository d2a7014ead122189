#pragma once

#include "postprocess/continuous/continuous_values.h"
#include "postprocess/flux_values.h"

namespace wgmg::internal
{
/// The parts of the error bound on one cell, with g the weak gradient, sigma the equilibrated flux
/// and s the continuous solution.
struct CellBound
{
  /// |A^(-1/2) (sigma + A g)|, and what sigma misses of the source and of the inflow.
  double equilibrium = 0;

  /// |A^(1/2) (g - grad s)|, and a lifting of what s misses of the Dirichlet data.
  double conformity = 0;
  double other_squares = 0; ///< those of Robin faces, of contacts and of a reaction

  /// A P for which a function differs from its mean by P times its energy norm, in the mean square
  /// over the reference cell.
  double poincare = 0;

  /// The part of the cell's source and inflow that the solver's quadrature has missed, and the
  /// factor that makes it a share of the norm in L^(6/5) of that density over the root of the
  /// coefficient.
  double missed = 0, missed_scale = 0;
  double missed_doubt = 0; ///< how much more that could be in size

  double stiffness = 0; ///< on a rough cell, the largest eigenvalue that the coefficient could have
};

struct BoundTerms
{
  const Flux &flux;     ///< gives g
  const Flux &balanced; ///< gives sigma
  const ContinuousValues &s;
  const CellFunction interior; ///< u_0
  std::vector<CellBound> cells;

  // Sums over the rank's cells.
  double measure = 0;
  double g_energy = 0, s_energy = 0, sigma_energy = 0, lifting_energy = 0;
  double work = 0; ///< -(sigma, grad s)

  bool has_loads = false;    ///< a source, an inflow, a reaction or a Robin face
  std::string obstacle = {}; ///< why the rank's data give no bound
};

inline constexpr const char *jumping_dirichlet_values =
    "the Dirichlet values jump, which gives the exact solution infinite energy";

void add_cell_bounds(BoundTerms &terms);

/// Needs CellBound::poincare.
void add_boundary_bounds(BoundTerms &terms);

/// |R^(-1/2) ([s] - R sigma.n)|^2, and the energies of the contacts. Collective.
void add_contact_bounds(BoundTerms &terms);
} // namespace wgmg::internal
