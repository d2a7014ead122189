#include "base/messages.h"
#include "io/output/formatting.h"
#include "io/output/plot.h"
#include "io/output/quantities.h"
#include "io/output/report_files.h"

#include <algorithm>
#include <cmath>

namespace wgmg::internal
{
namespace
{
/// As a fraction if it is one of halves or thirds.
std::string rate_text(const double rate)
{
  for (int denominator = 1; denominator <= 3; ++denominator) {
    const double numerator = std::round(rate * denominator);
    if (std::abs(rate * denominator - numerator) < 1e-9)
      return to_text(numerator) + (denominator > 1 ? "/" + std::to_string(denominator) : "");
  }
  return fixed_text(rate, 2);
}

std::string slope_text(const RunReport &report)
{
  return "<tspan font-style='italic'>N</tspan>" + superscript("-" + rate_text(report.ideal_rate()));
}

template <typename Value>
Curve measured_curve(const RunReport &report, const std::string &label, const int style,
                     const Value &value)
{
  Curve curve = {label, style, false, {}};
  for (const CycleReport &cycle : report.cycles)
    if (const PlotPoint point = {std::log10(double(cycle.unknowns)), std::log10(value(cycle))};
        std::isfinite(point.x) && std::isfinite(point.y))
      curve.points.push_back(point);
  return curve;
}

Curve steps_curve(const RunReport &report, const int style)
{
  return measured_curve(report, "", style,
                        [](const CycleReport &cycle) { return double(cycle.steps); });
}

/// A line of the ideal slope that ends a little below the end of `measured`.
std::vector<PlotPoint> ideal_line(const Curve &measured, const double rate)
{
  if (measured.points.empty())
    return {};
  const PlotPoint last = measured.points.back();
  const double span = last.x - measured.points.front().x;
  const double before = span > 0 ? 0.6 * span : 0.4, after = span > 0 ? 0 : 0.4;
  const double y = last.y - std::clamp(0.12 * rate * span, 0.08, 0.4);
  return {{last.x - before, y + rate * before}, {last.x + after, y - rate * after}};
}
} // namespace

std::string convergence_svg(const RunReport &report)
{
  Panel errors = {has_errors(report) ? "error" : "estimate of the energy error", {}};
  std::vector<PlotPoint> ideal; // below the energy error, or else the estimate
  for (const Quantity &quantity : shown_quantities(report)) {
    const bool is_l2 = quantity.key == l2_error.key;
    errors.curves.push_back(
        measured_curve(report, is_l2 ? "L\u00b2 error" : std::string(quantity.heading),
                       is_l2                             ? 2
                       : quantity.key == error_bound.key ? 4
                       : quantity.norm == nullptr        ? 1
                                                         : 0,
                       [&](const CycleReport &cycle) { return quantity.of(cycle); }));
    if (ideal.empty() && !is_l2)
      ideal = ideal_line(errors.curves.back(), report.ideal_rate());
  }
  if (!ideal.empty())
    errors.curves.push_back({"ideal, " + slope_text(report), -1, true, ideal});
  return figure((report.element.gradient_space == GradientSpace::bdm ? "BDM" : "RT") +
                    (" of degree " + std::to_string(report.element.degree)),
                {errors, {"steps", {steps_curve(report, 3)}}});
}

std::string study_svg(const Study &study)
{
  const Quantity &quantity = compared_quantity(study);
  Panel errors = {std::string(quantity.heading), {}}, steps = {"steps", {}};
  for (const StudyRun &run : study) {
    std::vector<std::string> parts;
    for (const auto &[entry, value] : run.varied)
      parts.push_back(entry == "Constants" ? value : short_name(entry) + " = " + value);
    if (run.report.status != RunStatus::solved)
      parts.push_back(status_name(run.report.status));
    const std::string slope = run.report.cycles.empty() ? "" : "; ideal " + slope_text(run.report);
    const int style = int(steps.curves.size());
    errors.curves.push_back(
        measured_curve(run.report, as_markup(join(parts)) + slope, style,
                       [&](const CycleReport &cycle) { return quantity.of(cycle); }));
    errors.curves.push_back(
        {"", style, true, ideal_line(errors.curves.back(), run.report.ideal_rate())});
    steps.curves.push_back(steps_curve(run.report, style));
  }
  return figure("Dashed lines have the ideal slope.", {errors, steps});
}
} // namespace wgmg::internal
