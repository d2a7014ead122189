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
  return svg::italic("N") + svg::superscript("-" + rate_text(report.ideal_rate()));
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

std::string label_of(const Quantity &quantity)
{
  std::string label(quantity.heading);
  const std::size_t place = label.find("L2");
  return place == std::string::npos ? label : label.replace(place, 2, "L²");
}

/// Whether it should fall as the energy error does, and no faster.
bool has_energy_rate(const Quantity &quantity)
{
  return quantity.key == energy_error.key || quantity.kind == Quantity::Kind::estimate;
}

/// The errors that the user chose for the table, and else the usual ones.
std::vector<Quantity> plotted_quantities(const RunReport &report)
{
  std::vector<Quantity> chosen;
  for (const std::string &key : report.columns)
    if (find_column(key).falls())
      chosen.push_back(find_column(key));
  return chosen.empty() ? shown_quantities(report) : chosen;
}
} // namespace

std::string convergence_svg(const RunReport &report)
{
  Panel errors = {has_errors(report) ? "error" : "estimate of the energy error", {}};
  std::vector<PlotPoint> ideal; // below the energy error, or else the estimate
  int next_style = 4;
  for (const Quantity &quantity : plotted_quantities(report)) {
    const int style = quantity.key == energy_error.key     ? 0
                      : quantity.key == error_estimate.key ? 1
                      : quantity.key == l2_error.key       ? 2
                                                           : next_style++;
    errors.curves.push_back(measured_curve(report, label_of(quantity), style, quantity.of));
    if (ideal.empty() && has_energy_rate(quantity))
      ideal = ideal_line(errors.curves.back(), report.ideal_rate());
  }
  if (!ideal.empty())
    errors.curves.push_back({"ideal, " + slope_text(report), -1, true, ideal});
  return figure(element_name(report), {errors, {"steps", {steps_curve(report, 3)}}});
}

std::string study_svg(const Study &study)
{
  // Three panels fill the width of a page.
  std::vector<Quantity> quantities = compared_quantities(study);
  quantities.resize(std::min<std::size_t>(quantities.size(), 2));
  std::vector<Panel> panels;
  panels.reserve(quantities.size() + 1);
  for (const Quantity &quantity : quantities)
    panels.push_back({label_of(quantity), {}});
  panels.push_back({"steps", {}});

  const bool has_guides = std::any_of(quantities.begin(), quantities.end(), has_energy_rate);
  for (std::size_t k = 0; k < study.size(); ++k) {
    const RunReport &report = study[k].report;
    for (std::size_t p = 0; p < quantities.size(); ++p) {
      std::vector<Curve> &curves = panels[p].curves;
      curves.push_back(measured_curve(report, "", int(k), quantities[p].of));
      if (has_energy_rate(quantities[p]))
        curves.push_back({"", int(k), true, ideal_line(curves.back(), report.ideal_rate())});
    }
    const std::string label =
        as_markup(variant_name(study[k])) + (has_guides ? "; ideal " + slope_text(report) : "");
    panels.back().curves.push_back(steps_curve(report, int(k)));
    panels.back().curves.back().label = label;
  }
  return figure(has_guides ? "Dashed lines have the ideal slope." : "", panels);
}
} // namespace wgmg::internal
