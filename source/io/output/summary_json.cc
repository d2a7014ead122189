#include "base/messages.h"
#include "io/output/formatting.h"
#include "io/output/quantities.h"
#include "io/output/report_files.h"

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
      member("steps", std::to_string(cycle.steps)),
      member("residual", number(cycle.residual)),
      member("condition_number", number(cycle.condition_number.value_or(NAN))),
      member("integral", number(cycle.integral)),
      member("outflow", object(cycle.outflow)),
      member("imbalance", number(cycle.imbalance)),
      member("estimate", number(cycle.estimate)),
      member("probes", array(cycle.probes))};
  if (cycle.errors) {
    NamedValues errors;
    for (const Quantity &error : all_errors)
      errors.emplace_back(error.key, error.of(cycle));
    members.push_back(member("errors", object(errors)));
  }
  std::vector<std::string> parts;
  parts.reserve(cycle.solver.size());
  for (const auto &[key, name] : cycle.solver)
    parts.push_back(member(key, name.empty() ? "null" : json_string(name)));
  members.push_back(member("solver", "{" + join(parts) + "}"));
  members.push_back(member("seconds", object(named_seconds(cycle.seconds))));
  if (!cycle.details.empty())
    members.push_back(member("details", object(cycle.details)));
  return block('{', members, '}', 4);
}

std::string_view status_name(const RunStatus status)
{
  if (status == RunStatus::running)
    return "running";
  return status == RunStatus::solved ? "solved" : "not converged";
}
} // namespace

std::string summary_json(const RunReport &report)
{
  std::vector<std::string> cycles;
  cycles.reserve(report.cycles.size());
  for (const CycleReport &cycle : report.cycles)
    cycles.push_back(cycle_object(cycle));
  const std::vector<std::string> members{
      member("status", json_string(status_name(report.status))),
      member("version", json_string(report.version)),
      member("degree", std::to_string(report.element.degree)),
      member("gradient_space",
             report.element.gradient_space == GradientSpace::bdm ? "\"BDM\"" : "\"RT\""),
      member("ranks", std::to_string(report.ranks)),
      member("peak_memory_bytes", std::to_string(report.peak_memory_bytes)),
      member("cycles", block('[', cycles, ']', 2))};
  return block('{', members, '}', 0) + '\n';
}
} // namespace wgmg::internal
