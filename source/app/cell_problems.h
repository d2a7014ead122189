#pragma once

#include "io/run_settings.h"

namespace wgmg::internal
{
/// Problems that share one matrix.
struct ProblemGroup
{
  std::vector<Problem> problems;
  std::vector<int> axes; ///< of the mean gradient of each; empty unless they are cell problems
};

/// What a run solves on each mesh: the problem of the settings, or for an effective coefficient one
/// cell problem for each axis, with a mean gradient of -1 along it. That for x comes last.
std::vector<ProblemGroup> problems_of(const RunSettings &settings);

/// The problem for one axis, from one whose boundary parts are the sides of the sample.
Problem cell_problem(const RunSettings &settings, Problem problem, int axis);
} // namespace wgmg::internal
