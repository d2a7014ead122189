#pragma once

#include <wgmg/solver/solver_plan.h>

#include "io/run_settings.h"

namespace wgmg::internal
{
/// What a cycle adds to the memory of all ranks together. Its constants are fitted to measured
/// peaks, and lean to the high side.
struct MemoryModel
{
  double bytes(double n_cells) const;

  /// Leaves out half of the boundary faces.
  double unknowns(double n_cells) const;

  const RunSettings &settings;
  int n_ranks;

  // Until there is an operator, these are the cheapest that the settings allow.
  SolverPlan plan = {settings.solver, Precision::single, false, {}, 0, {}, {}};
  double unshared = 0; ///< the share of the cells that have a matrix of their own
};
} // namespace wgmg::internal
