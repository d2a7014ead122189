#include "base/messages.h"
#include "io/output/formatting.h"
#include "io/output/log_axis.h"
#include "io/output/quantities.h"
#include "io/output/report_files.h"

#include <algorithm>
#include <cmath>

namespace wgmg::internal
{
namespace
{
// The page and the frame of the plot on it, in points; y runs downwards.
constexpr double width = 400, height = 310;
constexpr double left = 66, right = 384, top = 32, bottom = 266;

/// The logarithms of the unknowns and of the value, or a place on the page.
struct Point
{
  double x, y;
};

struct Curve
{
  std::string label;
  double label_width;
  std::string_view colour;
  std::string_view marker; ///< a path relative to its centre; the ideal slope has none
  std::vector<Point> points;
};

std::string coordinate(const double value)
{
  return fixed_text(value, 2);
}

std::string pair(const Point &point)
{
  return coordinate(point.x) + "," + coordinate(point.y);
}

std::string path(const std::string &steps, const std::string &style)
{
  return "<path d='" + steps + "' " + style + "/>\n";
}

std::string text_at(const Point &point, const std::string &anchor, const std::string &content)
{
  return "<text x='" + coordinate(point.x) + "' y='" + coordinate(point.y) + "' text-anchor='" +
         anchor + "'>" + content + "</text>\n";
}

std::string superscript(std::string content)
{
  if (content.front() == '-')
    content.replace(0, 1, "&#8722;");
  return "<tspan dy='-5' font-size='9'>" + content + "</tspan>";
}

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

/// The curves differ in both colour and marker, for print in grey and for the colour-blind.
Curve measured_curve(const RunReport &report, const Quantity &quantity)
{
  Curve curve{"energy error", 66, "#0072b2", "m-3,0a3,3 0 1 0 6,0a3,3 0 1 0-6,0z", {}};
  if (quantity.key == error_estimate.key)
    curve = {"estimate", 46, "#d55e00", "m-2.7,-2.7h5.4v5.4h-5.4z", {}};
  if (quantity.key == l2_error.key)
    curve = {"L&#178; error", 40, "#009e73", "m0,-3.8l3.5,6h-7z", {}};
  for (const CycleReport &cycle : report.cycles) {
    const Point point{std::log10(double(cycle.unknowns)), std::log10(quantity.of(cycle))};
    if (std::isfinite(point.x) && std::isfinite(point.y))
      curve.points.push_back(point);
  }
  return curve;
}

/// A line of the ideal slope that ends a little below the end of `guide`.
Curve ideal_curve(const Curve &guide, const double rate)
{
  const Point last = guide.points.back();
  const double span = last.x - guide.points.front().x;
  const double before = span > 0 ? 0.6 * span : 0.4, after = span > 0 ? 0 : 0.4;
  const double y = last.y - std::clamp(0.12 * rate * span, 0.08, 0.4);
  return {"ideal, <tspan font-style='italic'>N</tspan>" + superscript("-" + rate_text(rate)),
          60,
          "#000",
          "",
          {{last.x - before, y + rate * before}, {last.x + after, y - rate * after}}};
}

std::vector<Curve> make_curves(const RunReport &report)
{
  std::vector<Curve> curves;
  std::optional<Curve> guide; // the energy error, or else the estimate
  for (const Quantity &quantity : shown_quantities(report)) {
    const Curve curve = measured_curve(report, quantity);
    if (curve.points.empty())
      continue;
    curves.push_back(curve);
    if (!guide && quantity.key != l2_error.key)
      guide = curve;
  }
  if (guide)
    curves.push_back(ideal_curve(*guide, report.ideal_rate()));
  return curves;
}

std::string tick_label(const LogAxis::Tick &tick)
{
  return (tick.digit > 1 ? std::to_string(tick.digit) + "&#183;10" : "10") +
         superscript(std::to_string(tick.exponent));
}

std::string draw_ticks(const LogAxis &x_axis, const LogAxis &y_axis)
{
  std::string grid, marks, labels;
  for (const LogAxis::Tick &tick : x_axis.ticks()) {
    const std::string start = "M" + pair({tick.position, bottom});
    marks += start + (tick.is_labelled ? "v-5" : "v-2.5");
    if (tick.is_labelled) {
      grid += start + "V" + coordinate(top);
      labels += text_at({tick.position, bottom + 17}, "middle", tick_label(tick));
    }
  }
  for (const LogAxis::Tick &tick : y_axis.ticks()) {
    const std::string start = "M" + pair({left, tick.position});
    marks += start + (tick.is_labelled ? "h5" : "h2.5");
    if (tick.is_labelled) {
      grid += start + "H" + coordinate(right);
      labels += text_at({left - 5, tick.position + 4}, "end", tick_label(tick));
    }
  }
  return path(grid, "stroke='#ddd' stroke-width='0.5'") +
         path(marks, "stroke='#000' stroke-width='0.6'") + labels;
}

std::string draw_frame(const std::string &y_title)
{
  const std::string corners = "M" + join({pair({left, top}), pair({right, top}),
                                          pair({right, bottom}), pair({left, bottom})},
                                         " ");
  return path(corners + "z", "fill='none' stroke='#000' stroke-width='0.8'") +
         text_at({(left + right) / 2, height - 9}, "middle",
                 "number of unknowns <tspan font-style='italic'>N</tspan>") +
         "<g transform='rotate(-90)'>" + text_at({-(top + bottom) / 2, 17}, "middle", y_title) +
         "</g>\n";
}

/// A line through `points` on the page, with the curve's marker at `marked`.
std::string draw_line(const Curve &curve, const std::vector<Point> &points,
                      const std::vector<Point> &marked)
{
  std::string line, markers;
  for (const Point &point : points)
    line += (line.empty() ? "M" : "L") + pair(point);
  const std::string stroke = "stroke='" + std::string(curve.colour) + "'";
  if (curve.marker.empty())
    return path(line, stroke + " fill='none' stroke-dasharray='5,3'");
  for (const Point &point : marked)
    markers.append("M").append(pair(point)).append(curve.marker);
  return path(line, stroke + " fill='none' stroke-width='1.3'") +
         path(markers, stroke + " fill='#fff'");
}

std::string draw_curve(const Curve &curve, const LogAxis &x_axis, const LogAxis &y_axis)
{
  // Of the hundred points of an adaptive run, only those are marked that do not overlap.
  constexpr double marker_distance = 9;
  std::vector<Point> points, marked;
  for (const Point &point : curve.points) {
    const Point place{x_axis.position(point.x), y_axis.position(point.y)};
    points.push_back(place);
    if (marked.empty() ||
        std::hypot(place.x - marked.back().x, place.y - marked.back().y) > marker_distance)
      marked.push_back(place);
  }
  return draw_line(curve, points, marked);
}

/// One row above the frame, where it can hide no data.
std::string draw_legend(const std::vector<Curve> &curves)
{
  constexpr double sample = 18, gap = 10, y = top - 14;
  double x = right + gap;
  for (const Curve &curve : curves)
    x -= sample + 3 + curve.label_width + gap;
  std::string text;
  for (const Curve &curve : curves) {
    text += draw_line(curve, {{x, y}, {x + sample, y}}, {{x + sample / 2, y}});
    text += text_at({x + sample + 3, y + 4}, "start", curve.label);
    x += sample + 3 + curve.label_width + gap;
  }
  return text;
}

std::string draw_plot(const std::vector<Curve> &curves)
{
  if (curves.empty())
    return text_at({(left + right) / 2, (top + bottom) / 2}, "middle",
                   "There is no error or estimate above zero.");
  std::vector<double> xs, ys;
  for (const Curve &curve : curves)
    for (const Point &point : curve.points) {
      xs.push_back(point.x);
      ys.push_back(point.y);
    }
  const LogAxis x_axis(xs, left, right), y_axis(ys, bottom, top);
  std::string text = draw_ticks(x_axis, y_axis);
  for (const Curve &curve : curves)
    text += draw_curve(curve, x_axis, y_axis);
  return text + draw_legend(curves);
}
} // namespace

std::string convergence_svg(const RunReport &report)
{
  const std::string w = to_text(width), h = to_text(height);
  return "<?xml version='1.0' encoding='UTF-8'?>\n"
         "<svg xmlns='http://www.w3.org/2000/svg' width='" +
         w + "pt' height='" + h + "pt' viewBox='0 0 " + w + " " + h +
         "' font-family='Helvetica, Arial, sans-serif' font-size='12'>\n"
         "<title>Convergence</title>\n<rect width='100%' height='100%' fill='#fff'/>\n" +
         draw_plot(make_curves(report)) +
         draw_frame(has_errors(report) ? "error" : "estimate of the energy error") + "</svg>\n";
}
} // namespace wgmg::internal
