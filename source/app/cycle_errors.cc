#include "app/cycle_errors.h"

#include "app/number_range.h"
#include "base/stopwatch.h"
#include "fe/solution_values.h"

#include <algorithm>
#include <limits>
#include <set>

namespace wgmg::internal
{
namespace
{
/// The difference of the Dirichlet values, if the mesh has just two constant ones. Collective.
std::optional<double> head_of(const Solution &solution)
{
  const CellTable &table = solution.space().table();
  std::set<double> own;
  bool varies = false;
  for (const BoundaryFace &face : table.boundary)
    if (table.is_dirichlet(table.face(face.cell, face.side))) {
      varies = varies || !condition_of(*solution.values().problem, face.part).value.is_constant();
      if (!varies)
        own.insert(solution.values().faces[table.face(face.cell, face.side) *
                                           solution.space().element().face_size]);
    }
  for (const double value :
       table.communicator().gather_everywhere(std::vector<double>(own.begin(), own.end())))
    own.insert(value);
  if (table.communicator().any(varies) || own.size() != 2)
    return std::nullopt;
  return *own.rbegin() - *own.begin();
}
} // namespace

std::optional<ContinuousSolution>
CycleErrors::add(const Flux &flux, const AlgebraicError &algebraic, const std::optional<int> axis)
{
  const OutputSettings &output = settings.output;
  const bool wants_continuous =
      output.error_bound || output.has_column("continuous_l2") ||
      (axis.value_or(0) == 0 && output.probe_points.size() + output.probe_lines.size() > 0);
  const std::string missing = wants_continuous ? obstacle_to_continuity(flux.space()) : "";
  Estimate own =
      settings.refinement.by_bound && missing.empty() ? Estimate() : estimate_error(flux);
  check_range(flux, own);
  if (output.error_bound && obstacle.empty())
    obstacle = missing;

  const Stopwatch watch;
  std::optional<ContinuousSolution> continuous;
  if (wants_continuous && missing.empty())
    continuous.emplace(flux);
  if (continuous && output.error_bound) {
    ErrorBound found = bound_error(flux, *continuous, algebraic);
    check_range(flux, found.estimate);
    bound = std::hypot(bound, found.estimate.total);
    energy_norm = std::hypot(energy_norm, found.energy_norm);
    obstacle = obstacle.empty() ? found.obstacle : obstacle;
    if (found.energy && axis) { // the axes come from the last to the first
      if (const auto bounds = measures[*axis].divide(*found.energy))
        effective_bounds.insert(effective_bounds.begin(), *bounds);
      else
        obstacle = "the flow of a uniform medium through this grid has no bound";
    } else if (const std::optional<double> head = head_of(flux.solution()); head && found.energy)
      outflow_bounds = {found.energy->front() / *head, found.energy->back() / *head};
    if (settings.refinement.by_bound)
      own = std::move(found.estimate);
  }
  seconds += watch.seconds();

  std::transform(estimate.squares.begin(), estimate.squares.end(), own.squares.begin(),
                 own.squares.begin(), std::plus<>());
  estimate = {std::move(own.squares), std::hypot(estimate.total, own.total)};
  return continuous;
}

void CycleErrors::report(CycleReport &cycle) const
{
  cycle.estimate = estimate.total;
  if (seconds > 0 && settings.output.error_bound)
    cycle.details.emplace_back("bound_seconds", seconds);
  if (!settings.output.error_bound || !obstacle.empty())
    return;
  cycle.error_bound = bound;
  cycle.outflow_bounds = outflow_bounds;
  if (int(effective_bounds.size()) == settings.mesh.dim)
    cycle.effective_bounds = effective_bounds;
}

std::optional<double> CycleErrors::relative_error() const
{
  if (!settings.output.error_bound || !obstacle.empty())
    return std::nullopt;
  if (effective_bounds.empty())
    return bound > 0 ? bound / energy_norm : 0;
  // An axis along which nothing flows has nothing to narrow.
  double widest = 0, largest = 0;
  for (const auto &[lower, upper] : effective_bounds)
    largest = std::max(largest, upper);
  for (const auto &[lower, upper] : effective_bounds)
    if (upper > 1e-20 * largest)
      widest = std::max(widest, (upper - lower) / lower);
  return widest;
}

std::pair<double, double> range_of_means(const Solution &solution)
{
  const Element &element = solution.space().element();
  double lowest = std::numeric_limits<double>::max(), highest = -lowest;
  for (const auto &[values, stride] : {std::pair(&solution.values().faces, element.face_size),
                                       std::pair(&solution.values().cells, element.interior_size)})
    for (std::size_t i = 0; i < values->size(); i += stride) {
      lowest = std::min(lowest, (*values)[i]);
      highest = std::max(highest, (*values)[i]);
    }
  const Communicator &comm = solution.space().table().communicator();
  return {comm.min(lowest), comm.max(highest)};
}
} // namespace wgmg::internal
