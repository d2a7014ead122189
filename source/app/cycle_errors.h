#pragma once

#include <wgmg/postprocess/error_bound.h>

#include "app/sample_measure.h"
#include "io/report.h"
#include "io/run_settings.h"

namespace wgmg::internal
{
/// The estimates and bounds of all problems that a cycle solves, as one.
class CycleErrors
{
public:
  explicit CycleErrors(const RunSettings &settings) : settings(settings) {}

  /// Returns the continuous solution if the run has a use for it. `axis` is that of a cell problem.
  /// Collective.
  std::optional<ContinuousSolution> add(const Flux &flux, const AlgebraicError &algebraic,
                                        std::optional<int> axis);

  /// Fills in the estimate and the bounds.
  void report(CycleReport &cycle) const;

  /// What Refinement/Target error limits, if there is a bound.
  std::optional<double> relative_error() const;

  std::array<Measure, 3> measures; ///< of the sample, for cell problems
  Estimate estimate;
  std::string obstacle; ///< why a bound that was asked for is missing
  double seconds = 0;   ///< for the continuous solutions and the bounds

private:
  const RunSettings &settings;
  double bound = 0, energy_norm = 0;
  std::vector<std::array<double, 2>> effective_bounds;
  std::optional<std::array<double, 2>> outflow_bounds;
};

/// The extremes of the means of u over the cells and their faces. Collective.
std::pair<double, double> range_of_means(const Solution &solution);
} // namespace wgmg::internal
