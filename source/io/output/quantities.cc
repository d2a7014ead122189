#include "io/output/quantities.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

namespace wgmg::internal
{
namespace
{
constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

double finite_or_unknown(const double value)
{
  return std::isfinite(value) ? value : unknown;
}

double slope(const Quantity &quantity, const RunReport &report, const std::size_t cycle,
             GlobalIndex CycleReport::*count)
{
  if (cycle == 0)
    return unknown;
  const CycleReport &before = report.cycles[cycle - 1], &now = report.cycles[cycle];
  return finite_or_unknown(std::log(quantity.of(before) / quantity.of(now)) /
                           std::log(double(now.*count) / double(before.*count)));
}
} // namespace

double Quantity::of(const CycleReport &cycle) const
{
  if (norm == nullptr)
    return key == error_bound.key ? cycle.error_bound.value_or(unknown) : cycle.estimate;
  return cycle.errors ? (*cycle.errors).*norm : unknown;
}

double Quantity::rate(const RunReport &report, const std::size_t cycle) const
{
  return slope(*this, report, cycle, &CycleReport::unknowns);
}

double Quantity::order(const RunReport &report, const std::size_t cycle) const
{
  return report.dim * slope(*this, report, cycle, &CycleReport::cells);
}

bool has_errors(const RunReport &report)
{
  return !report.cycles.empty() && report.cycles.front().errors.has_value();
}

bool has_bound(const RunReport &report)
{
  return !report.cycles.empty() && report.cycles.front().error_bound.has_value();
}

std::vector<Quantity> shown_quantities(const RunReport &report)
{
  std::vector<Quantity> shown;
  if (has_errors(report))
    shown = {l2_error, energy_error};
  if (has_bound(report))
    shown.push_back(error_bound);
  if (!has_bound(report) || report.cycles.front().error_bound != report.cycles.front().estimate)
    shown.push_back(error_estimate);
  return shown;
}

double effectivity(const CycleReport &cycle)
{
  return finite_or_unknown(cycle.estimate / energy_error.of(cycle));
}

NamedValues named_seconds(const CycleSeconds &seconds)
{
  return {
      {"mesh", seconds.mesh},   {"assemble", seconds.assemble},       {"setup", seconds.setup},
      {"solve", seconds.solve}, {"postprocess", seconds.postprocess}, {"output", seconds.output}};
}

NamedValues with_distinct_names(NamedValues values)
{
  std::set<std::string> taken;
  for (auto &[name, value] : values) {
    const std::string given = name;
    for (int copy = 2; !taken.insert(name).second; ++copy)
      name = given + " (" + std::to_string(copy) + ")";
  }
  return values;
}

std::string status_name(const RunStatus status)
{
  constexpr std::array names = {"running",     "solved", "not converged",
                                "interrupted", "failed", "pending"};
  return names.at(std::size_t(status));
}

const Quantity &compared_quantity(const Study &study)
{
  const auto lacks_errors = [](const StudyRun &run) {
    return !run.report.cycles.empty() && !has_errors(run.report);
  };
  return std::any_of(study.begin(), study.end(), lacks_errors) ? error_estimate : energy_error;
}

std::string short_name(const std::string &entry)
{
  const std::string section = entry.substr(0, entry.find('/'));
  const bool is_clear = section == "Solver" || section == "Discretization" || section == "Mesh" ||
                        section == "Refinement";
  return is_clear ? entry.substr(section.size() + 1) : entry;
}
} // namespace wgmg::internal
