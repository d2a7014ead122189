#include "io/output/quantities.h"

#include "base/messages.h"
#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <stdexcept>

namespace wgmg::internal
{
namespace
{
constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

double finite_or_unknown(const double value)
{
  return std::isfinite(value) ? value : unknown;
}

using Kind = Quantity::Kind;

template <auto member>
double figure_of(const CycleReport &cycle)
{
  return std::optional<double>(cycle.*member).value_or(unknown);
}

template <auto norm>
double error_of(const CycleReport &cycle)
{
  return cycle.errors ? (*cycle.errors).*norm : unknown;
}

template <auto norm>
double discrete_error_of(const CycleReport &cycle)
{
  return cycle.discrete_errors ? (*cycle.discrete_errors).*norm : unknown;
}

bool contains_key(const std::vector<Quantity> &quantities, const std::string_view key)
{
  return std::any_of(quantities.begin(), quantities.end(),
                     [&](const Quantity &quantity) { return quantity.key == key; });
}

bool estimate_is_bound(const RunReport &report)
{
  return has_bound(report) && report.cycles.front().error_bound == report.cycles.front().estimate;
}

/// As many as fit a page.
std::vector<std::string> default_keys(const RunReport &report)
{
  const std::string estimate = estimate_is_bound(report) ? "error_bound" : "estimate";
  const std::string first = report.is_uniform ? "h" : "cycle";
  const bool has_both = has_bound(report) && !estimate_is_bound(report);
  if (!has_errors(report) && has_both)
    return {first, "cells", "unknowns", "estimate", "error_bound", "steps"};
  if (!has_errors(report))
    return {first, "cells", "unknowns", estimate, "integral", "steps"};
  if (report.is_uniform)
    return {
        first,  "unknowns", "l2", "energy", has_bound(report) ? "error_bound" : "discrete_energy",
        "steps"};
  return {first, "unknowns", "energy", estimate, has_both ? "error_bound" : "effectivity", "steps"};
}
} // namespace

// clang-format off
const Quantity l2_error = {"l2", Kind::error, error_of<&ErrorNorms::l2>, "L2 error",
  "the error in the cells, in the norm of <i>L</i>²",
  R"($\|u-u_0\|$)", "‖<i>u</i> − <i>u</i><sub>0</sub>‖", 36};
const Quantity energy_error = {"energy", Kind::error, error_of<&ErrorNorms::energy>, "energy error",
  "the error of the weak gradient, ‖<i>A</i><sup>½</sup>(∇<i>u</i> − ∇<sub><i>w</i></sub><i>u<sub>h</sub></i>)‖"};
const Quantity error_estimate = {"estimate", Kind::estimate, figure_of<&CycleReport::estimate>, "estimate",
  "the a posteriori estimate of the energy error"};
const Quantity error_bound = {"error_bound", Kind::estimate, figure_of<&CycleReport::error_bound>, "error bound",
  "a guaranteed upper bound of the energy error"};

const std::vector<Quantity> &all_columns()
{
  static const std::vector<Quantity> all = {
    {"cycle", Kind::cycle, [](const CycleReport &) { return unknown; }, "cycle"},
    {"h", Kind::length, figure_of<&CycleReport::h>, "h",
     "the largest diameter of a cell", "$h$", "<i>h</i>", 6},
    {"cells", Kind::count, figure_of<&CycleReport::cells>, "cells"},
    {"unknowns", Kind::count, figure_of<&CycleReport::unknowns>, "unknowns"},
    l2_error,
    {"projected_l2", Kind::error, error_of<&ErrorNorms::projected_l2>, "projected L2 error",
     "the error in the cells against the projection of <i>u</i>",
     R"($\|Q_0u-u_0\|$)", "‖<i>Q</i><sub>0</sub><i>u</i> − <i>u</i><sub>0</sub>‖", 48},
    energy_error,
    {"flux_l2", Kind::error, error_of<&ErrorNorms::flux_l2>, "flux error",
     "the error of the conservative flux, ‖<i>σ</i> + <i>A</i>∇<i>u</i>‖"},
    {"discrete_energy", Kind::error, discrete_error_of<&DiscreteErrors::energy>, "discrete energy",
     "the discrete energy norm of <i>e<sub>h</sub></i> = <i>Q<sub>h</sub>u</i> − <i>u<sub>h</sub></i>",
     R"($|\!|\!|e_h|\!|\!|$)", "|||<i>e<sub>h</sub></i>|||", 21},
    {"face_l2", Kind::error, discrete_error_of<&DiscreteErrors::face_l2>, "face error",
     "(∑ <i>h<sub>K</sub></i> ‖<i>Q<sub>b</sub>u</i> − <i>u<sub>b</sub></i>‖²<sub>∂<i>K</i></sub>)<sup>½</sup>"},
    {"normal_flux", Kind::error, discrete_error_of<&DiscreteErrors::normal_flux>, "normal flux",
     "(∑ |<i>K</i>| / |<i>f</i>| ‖(<i>σ</i> + <i>A</i>∇<i>u</i>)·<i>n</i>‖²<sub><i>f</i></sub>)<sup>½</sup>, over the faces of each cell"},
    {"maximum", Kind::error, discrete_error_of<&DiscreteErrors::maximum>, "maximum error",
     "the largest error at a quadrature point",
     R"($\|u-u_0\|_\infty$)", "‖<i>u</i> − <i>u</i><sub>0</sub>‖<sub>∞</sub>", 44},
    {"continuous_l2", Kind::error, figure_of<&CycleReport::continuous_l2_error>, "continuous L2 error",
     "the error of the continuous solution <i>s</i>",
     R"($\|u-s\|$)", "‖<i>u</i> − <i>s</i>‖", 31},
    error_estimate,
    error_bound,
    {"effectivity", Kind::ratio, effectivity, "effectivity", "the estimate over the energy error"},
    {"integral", Kind::total, figure_of<&CycleReport::integral>, "integral", "that of <i>u</i><sub>0</sub> over the domain"},
    {"steps", Kind::count, figure_of<&CycleReport::steps>, "steps", "the iterations of the solver"},
    {"condition_number", Kind::ratio, figure_of<&CycleReport::condition_number>, "condition",
     "CG's estimate of the preconditioned system's condition number"},
    {"seconds", Kind::seconds, [](const CycleReport &cycle) { return cycle.seconds.total(); }, "seconds"}};
  return all;
}
// clang-format on

double Quantity::rate(const CycleReport &before, const CycleReport &now) const
{
  return finite_or_unknown(std::log(of(before) / of(now)) /
                           std::log(double(now.unknowns) / double(before.unknowns)));
}

double Quantity::rate(const RunReport &report, const std::size_t cycle) const
{
  return cycle > 0 ? rate(report.cycles[cycle - 1], report.cycles[cycle]) : unknown;
}

double Quantity::order(const CycleReport &before, const CycleReport &now) const
{
  const double refinement = std::log(before.h / now.h);
  return std::abs(refinement) > 1e-6
             ? finite_or_unknown(std::log(of(before) / of(now)) / refinement)
             : unknown;
}

std::vector<std::string> column_keys()
{
  std::vector<std::string> keys;
  for (const Quantity &quantity : all_columns())
    keys.emplace_back(quantity.key);
  return keys;
}

const Quantity &find_column(const std::string_view key)
{
  for (const Quantity &quantity : all_columns())
    if (quantity.key == key)
      return quantity;
  throw std::logic_error("there is no column " + std::string(key) + ".");
}

std::vector<Quantity> table_columns(const RunReport &report)
{
  std::vector<Quantity> columns;
  for (const std::string &key : report.columns.empty() ? default_keys(report) : report.columns)
    columns.push_back(find_column(key));
  return columns;
}

bool has_orders(const RunReport &report)
{
  return report.is_uniform && contains_key(table_columns(report), "h");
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
  if (!estimate_is_bound(report))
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

std::vector<Quantity> compared_quantities(const Study &study)
{
  std::vector<Quantity> common;
  for (const Quantity &quantity : all_columns())
    if (quantity.falls() && std::all_of(study.begin(), study.end(), [&](const StudyRun &run) {
          return run.report.cycles.empty() ||
                 (contains_key(table_columns(run.report), quantity.key) &&
                  !std::isnan(quantity.of(run.report.cycles[0])));
        }))
      common.push_back(quantity);
  return common.empty() ? std::vector{error_estimate} : common;
}

std::string short_name(const std::string &entry)
{
  const std::string section = entry.substr(0, entry.find('/'));
  const bool is_clear = section == "Solver" || section == "Discretization" || section == "Mesh" ||
                        section == "Refinement";
  return is_clear ? entry.substr(section.size() + 1) : entry;
}

std::string variant_name(const StudyRun &run)
{
  std::vector<std::string> parts;
  for (const auto &[entry, value] : run.varied)
    parts.push_back(
        entry == "Constants" || entry == "Definitions" ? value : short_name(entry) + " = " + value);
  const RunStatus status = run.report.status;
  return join(parts) + (status == RunStatus::solved ? "" : " (" + status_name(status) + ")");
}

std::string gradient_space_name(const Discretization &element)
{
  return std::array{"RT", "BDM", "polynomial"}.at(int(element.gradient_space));
}

std::string element_name(const RunReport &report)
{
  const Discretization &element = report.element;
  if (!element.is_polynomial())
    return gradient_space_name(element) + " of degree " + std::to_string(element.degree);
  return "degrees " + std::to_string(element.degree_in_cells()) + ", " +
         std::to_string(element.degree) + ", " + std::to_string(element.degree_of_gradients()) +
         " in cells, faces, gradients";
}
} // namespace wgmg::internal
