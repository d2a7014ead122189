#include "base/messages.h"
#include "io/output/formatting.h"
#include "io/output/quantities.h"
#include "io/output/report_files.h"

#include <algorithm>
#include <cmath>

// Boost.PropertyTree would write every number as a string.

namespace wgmg::internal
{
namespace
{
std::string number(const double value)
{
  return std::isfinite(value) ? exact_text(value) : "null";
}

std::string member(const std::string_view key, const std::string &value)
{
  return json_string(key) + ": " + value;
}

std::string object(const NamedValues &values)
{
  std::vector<std::string> members;
  for (const auto &[name, value] : with_distinct_names(values))
    members.push_back(member(name, number(value)));
  return "{" + join(members) + "}";
}

std::string object(const NamedTexts &texts)
{
  std::vector<std::string> members;
  for (const auto &[name, text] : texts)
    members.push_back(
        member(name, text.empty() && name != "fallback" ? "null" : json_string(text)));
  return "{" + join(members) + "}";
}

std::string object(const std::vector<std::pair<std::string, ValueRange>> &ranges)
{
  NamedValues names;
  for (const auto &[name, range] : ranges)
    names.emplace_back(name, 0);
  names = with_distinct_names(names);
  std::vector<std::string> members;
  for (std::size_t k = 0; k < ranges.size(); ++k) {
    const ValueRange &range = ranges[k].second;
    members.push_back(member(names[k].first, object(NamedValues{{"minimum", range.minimum},
                                                                {"maximum", range.maximum},
                                                                {"mean", range.mean}})));
  }
  return "{" + join(members) + "}";
}

std::string array(const std::vector<double> &values)
{
  std::vector<std::string> items;
  items.reserve(values.size());
  for (const double value : values)
    items.push_back(number(value));
  return "[" + join(items) + "]";
}

/// The items one to a line, between brackets that are indented by `indent`.
std::string block(const char open, const std::vector<std::string> &items, const char close,
                  const std::size_t indent)
{
  if (items.empty())
    return {open, close};
  const std::string outer = '\n' + std::string(indent, ' '), inner = outer + "  ";
  return open + inner + join(items, "," + inner) + outer + close;
}

std::string cycle_object(const CycleReport &cycle)
{
  std::vector<std::string> members{
      member("cells", std::to_string(cycle.cells)),
      member("unknowns", std::to_string(cycle.unknowns)),
      member("measure", number(cycle.measure)),
      member("h", number(cycle.h)),
      member("steps", std::to_string(cycle.steps)),
      member("residual", number(cycle.residual)),
      member("condition_number", number(cycle.condition_number.value_or(NAN))),
      member("integral", number(cycle.integral)),
      member("energy", number(cycle.energy)),
      member("outflow", object(cycle.outflow)),
      member("imbalance", number(cycle.imbalance)),
      member("estimate", number(cycle.estimate)),
      member("error_bound", number(cycle.error_bound.value_or(NAN))),
      member("minimum", number(cycle.minimum)),
      member("maximum", number(cycle.maximum)),
      member("probes", array(cycle.probes)),
      member("point_values", array(cycle.point_values)),
      member("boundary_values", object(cycle.boundary_values)),
      member("material_values", object(cycle.material_values)),
      member("residuals", array(cycle.residuals)),
      member("eigenvalues", cycle.eigenvalues
                                ? array({cycle.eigenvalues->begin(), cycle.eigenvalues->end()})
                                : "null")};
  if (const auto &pair = cycle.outflow_bounds)
    members.push_back(member("outflow_bounds", array({pair->begin(), pair->end()})));
  if (cycle.errors) {
    NamedValues errors;
    for (const Quantity &error : all_columns())
      if (error.kind == Quantity::Kind::error)
        errors.emplace_back(error.key, error.of(cycle));
    members.push_back(member("errors", object(errors)));
  }
  if (!cycle.effective_coefficient.empty()) {
    std::vector<std::string> rows(cycle.effective_coefficient.size());
    std::transform(cycle.effective_coefficient.begin(), cycle.effective_coefficient.end(),
                   rows.begin(), array);
    members.push_back(member("effective_coefficient", "[" + join(rows) + "]"));
    rows.clear();
    for (const auto &pair : cycle.effective_bounds)
      rows.push_back(array({pair.begin(), pair.end()}));
    members.push_back(member("effective_bounds", rows.empty() ? "null" : "[" + join(rows) + "]"));
  }
  members.push_back(member("solver", object(cycle.solver)));
  members.push_back(member("seconds", object(named_seconds(cycle.seconds))));
  if (!cycle.details.empty())
    members.push_back(member("details", object(cycle.details)));
  return block('{', members, '}', 4);
}

std::vector<std::string> run_members(const RunReport &report)
{
  std::vector<std::string> cycles(report.cycles.size()), warnings(report.warnings.size());
  std::transform(report.cycles.begin(), report.cycles.end(), cycles.begin(), cycle_object);
  std::transform(report.warnings.begin(), report.warnings.end(), warnings.begin(), json_string);
  return {member("status", json_string(status_name(report.status))),
          member("version", json_string(report.version)),
          member("degree", std::to_string(report.element.degree)),
          member("gradient_space", json_string(gradient_space_name(report.element))),
          member("ranks", std::to_string(report.ranks)),
          member("peak_memory_bytes", std::to_string(report.peak_memory_bytes)),
          member("warnings", block('[', warnings, ']', 2)),
          member("cycles", block('[', cycles, ']', 2))};
}
} // namespace

std::string summary_json(const RunReport &report)
{
  return block('{', run_members(report), '}', 0) + '\n';
}

std::string study_json(const Study &study)
{
  std::vector<std::string> runs;
  for (const StudyRun &run : study) {
    std::vector<std::string> members = run_members(run.report);
    members.insert(members.begin(), {member("varied", object(run.varied)),
                                     member("directory", json_string(run.directory))});
    if (!run.error.empty())
      members.push_back(member("error", json_string(run.error)));
    runs.push_back(block('{', members, '}', 0));
  }
  return "{\"runs\": [" + join(runs) + "]}\n";
}
} // namespace wgmg::internal
