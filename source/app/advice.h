#pragma once

#include <wgmg/fe/weak_space.h>
#include <wgmg/solver/solve.h>

#include "io/output/log.h"
#include "io/report.h"

// What to tell a user whose run is in doubt.

namespace wgmg::internal
{
/// Warns of an element that cannot converge on this mesh. Collective.
void advise_on_space(const WeakSpaceBase &space, Log &log);

/// Warns where the residual is small but the flux is poor, or rounding kept the residual large.
void advise_on_flux(const CycleReport &cycle, const SolverSettings &settings, Log &log);

std::string not_converged_message(const CycleReport &cycle, const SolverSettings &settings);
} // namespace wgmg::internal
