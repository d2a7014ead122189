#pragma once

#include <wgmg/postprocess/probes.h>

#include "io/report.h"
#include "io/run_settings.h"

namespace wgmg::internal
{
/// Fills in what a cycle reports of its solution: totals, values and errors. Collective.
void measure(const RunSettings &settings, const Flux &flux,
             const std::optional<ContinuousSolution> &continuous, const Probes &probes,
             CycleReport &cycle);
} // namespace wgmg::internal
