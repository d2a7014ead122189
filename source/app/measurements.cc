#include "app/measurements.h"

#include <wgmg/postprocess/totals.h>

#include "app/cycle_errors.h"

#include <cmath>

namespace wgmg::internal
{
void measure(const RunSettings &settings, const Flux &flux,
             const std::optional<ContinuousSolution> &continuous, const Probes &probes,
             CycleReport &cycle)
{
  const Problem &problem = settings.problem;
  const Totals sums = totals(flux);
  cycle.measure = sums.measure;
  cycle.integral = sums.integral;
  cycle.imbalance = sums.imbalance;

  const ValueRanges ranges = value_ranges(flux.solution(), continuous ? &*continuous : nullptr);
  for (std::size_t p = 0; p < problem.boundary_parts.size(); ++p) {
    cycle.outflow.emplace_back(problem.boundary_parts[p].name, sums.outflow[p]);
    cycle.boundary_values.emplace_back(problem.boundary_parts[p].name, ranges.boundaries[p]);
  }
  for (std::size_t c = 0; c < problem.contacts.size(); ++c)
    if (!problem.contacts[c].name.empty()) {
      cycle.outflow.emplace_back(problem.contacts[c].name, sums.contact_flow[c]);
      cycle.boundary_values.emplace_back(problem.contacts[c].name, ranges.contacts[c]);
    }
  cycle.outflow.emplace_back("other", sums.outflow.back());
  for (std::size_t r = 0; r < problem.regions.size(); ++r)
    cycle.material_values.emplace_back(problem.regions[r].name, ranges.regions[r]);

  cycle.probes = probes.values(flux.solution());
  cycle.point_values = continuous ? probes.values(*continuous) : cycle.probes;
  std::tie(cycle.minimum, cycle.maximum) =
      continuous ? std::pair(continuous->minimum(), continuous->maximum())
                 : range_of_means(flux.solution());
  cycle.h = largest_diameter(flux.space());
  cycle.energy = std::sqrt(std::max(0.0, energy_product(flux, flux.solution())));
  if (const std::optional<ExactSolution> &exact = settings.exact_solution) {
    cycle.errors = error_norms(flux, *exact);
    cycle.discrete_errors = discrete_errors(flux, *exact);
    if (continuous)
      cycle.continuous_l2_error = continuous_l2_error(flux, *continuous, *exact);
  }
}
} // namespace wgmg::internal
