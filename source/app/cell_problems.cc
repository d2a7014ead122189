#include "app/cell_problems.h"

namespace wgmg::internal
{
Problem cell_problem(const RunSettings &settings, Problem problem, const int axis)
{
  std::vector<BoundaryPart> &sides = problem.boundary_parts;
  const double end = settings.upper_corner[axis];
  if (settings.effective == EffectiveConditions::periodic)
    problem.mean_gradient[axis] = -1;
  else if (settings.effective == EffectiveConditions::linear)
    for (BoundaryPart &side : sides)
      side.condition = {BoundaryType::dirichlet,
                        Field(1, [=](const std::size_t n, const double *x, double *values) {
                          for (std::size_t i = 0; i < n; ++i)
                            values[i] = end - x[axis * n + i];
                        })};
  else {
    const std::size_t low = 2 * std::size_t(axis);
    sides[low].condition = {BoundaryType::dirichlet, settings.grid_sample
                                                         ? settings.grid_sample->lengths[axis]
                                                         : end - settings.lower_corner[axis]};
    sides[low + 1].condition = {BoundaryType::dirichlet, 0.0};
  }
  return problem;
}

std::vector<ProblemGroup> problems_of(const RunSettings &settings)
{
  if (settings.effective == EffectiveConditions::none)
    return {{{settings.problem}, {}}};
  std::vector<ProblemGroup> groups;
  for (int axis = settings.mesh.dim - 1; axis >= 0; --axis) {
    if (groups.empty() || settings.effective == EffectiveConditions::fixed)
      groups.emplace_back();
    groups.back().problems.push_back(cell_problem(settings, settings.problem, axis));
    groups.back().axes.push_back(axis);
  }
  return groups;
}
} // namespace wgmg::internal
