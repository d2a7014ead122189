#include "app/cell_problems.h"

namespace wgmg::internal
{
namespace
{
Problem cell_problem(const RunSettings &settings, const int axis)
{
  Problem problem = settings.problem;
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
    sides[low].condition = {BoundaryType::dirichlet, end - settings.lower_corner[axis]};
    sides[low + 1].condition = {BoundaryType::dirichlet, 0.0};
  }
  return problem;
}
} // namespace

std::vector<ProblemGroup> problems_of(const RunSettings &settings)
{
  if (settings.effective == EffectiveConditions::none)
    return {{{settings.problem}, {}}};
  std::vector<ProblemGroup> groups;
  for (int axis = settings.mesh.dim - 1; axis >= 0; --axis) {
    if (groups.empty() || settings.effective == EffectiveConditions::fixed)
      groups.emplace_back();
    groups.back().problems.push_back(cell_problem(settings, axis));
    groups.back().axes.push_back(axis);
  }
  return groups;
}

double sample_volume(const RunSettings &settings)
{
  double volume = 1;
  for (int d = 0; d < settings.mesh.dim; ++d)
    volume *= settings.upper_corner[d] - settings.lower_corner[d];
  return volume;
}
} // namespace wgmg::internal
