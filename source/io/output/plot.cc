#include "io/output/plot.h"

#include "base/messages.h"
#include "io/output/formatting.h"
#include "io/output/log_axis.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace wgmg::internal
{
namespace
{
using namespace svg;
using Point = PlotPoint;

// A panel and the frame on it, in points; y runs downwards.
constexpr double width = 320, height = 290;
constexpr double left = 66, right = 306, top = 28, bottom = 246;

// Curves differ in both colour and marker, for print in grey and for the colour-blind.
constexpr std::array colours = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                "#e69f00", "#56b4e9", "#555"};
constexpr std::array markers = {"m-3,0a3,3 0 1 0 6,0a3,3 0 1 0-6,0z", "m-2.7,-2.7h5.4v5.4h-5.4z",
                                "m0,-3.8l3.5,6h-7z", "m0,-3.8l3.8,3.8l-3.8,3.8l-3.8,-3.8z",
                                "m0,3.8l3.5,-6h-7z"};

std::string tick_label(const LogAxis::Tick &tick, const LogAxis &axis)
{
  const std::vector<LogAxis::Tick> ticks = axis.ticks();
  if (ticks.front().exponent >= -1 && ticks.back().exponent <= 3)
    return to_text(tick.digit * std::pow(10.0, tick.exponent));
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
      labels += text_at({tick.position, bottom + 17}, "middle", tick_label(tick, x_axis));
    }
  }
  for (const LogAxis::Tick &tick : y_axis.ticks()) {
    const std::string start = "M" + pair({left, tick.position});
    marks += start + (tick.is_labelled ? "h5" : "h2.5");
    if (tick.is_labelled) {
      grid += start + "H" + coordinate(right);
      labels += text_at({left - 5, tick.position + 4}, "end", tick_label(tick, y_axis));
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
  std::string line, marks;
  for (const Point &point : points)
    line += (line.empty() ? "M" : "L") + pair(point);
  const std::string stroke =
      "stroke='" + std::string(curve.style < 0 ? "#000" : colours[curve.style % colours.size()]) +
      "'";
  if (curve.is_guide)
    return path(line, stroke + " fill='none' stroke-width='0.7' stroke-dasharray='5,3'");
  for (const Point &point : marked)
    marks.append("M").append(pair(point)).append(markers[curve.style % markers.size()]);
  return path(line, stroke + " fill='none' stroke-width='1.3'") +
         path(marks, stroke + " fill='#fff'");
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

std::string draw_panel(const Panel &panel)
{
  std::vector<double> xs, ys;
  for (const Curve &curve : panel.curves)
    for (const Point &point : curve.points) {
      xs.push_back(point.x);
      ys.push_back(point.y);
    }
  if (xs.empty())
    return text_at({(left + right) / 2, (top + bottom) / 2}, "middle",
                   "There is no value above zero.") +
           draw_frame(panel.y_title);
  const LogAxis x_axis(xs, left, right), y_axis(ys, bottom, top);
  std::string text = draw_ticks(x_axis, y_axis);
  for (const Curve &curve : panel.curves)
    if (!curve.points.empty())
      text += draw_curve(curve, x_axis, y_axis);
  return text + draw_frame(panel.y_title);
}

} // namespace

std::string figure(const std::string &title, const std::vector<Panel> &panels)
{
  constexpr double sample = 22, line_height = 17;
  std::string body = text_at({left, top - 10}, "start", title);
  std::vector<const Curve *> named;
  double column = 1;
  for (std::size_t p = 0; p < panels.size(); ++p) {
    const std::string panel = draw_panel(panels[p]);
    body += p == 0 ? panel
                   : "<g transform='translate(" + coordinate(double(p) * width) + ")'>\n" + panel +
                         "</g>\n";
    for (const Curve &curve : panels[p].curves)
      if (!curve.label.empty() && (!curve.points.empty() || p + 1 == panels.size())) {
        named.push_back(&curve);
        column = std::max(column, sample + text_width(curve.label) + 20);
      }
  }

  const double page_width = std::max(double(panels.size()) * width, left + column);
  const auto n_columns = std::max<std::size_t>(1, std::size_t((page_width - left) / column));
  double y = height - 5;
  for (std::size_t i = 0; i < named.size(); ++i) {
    y += i % n_columns == 0 ? line_height : 0;
    const double x = left + column * double(i % n_columns);
    body += draw_line(*named[i], {{x, y}, {x + sample, y}}, {{x + sample / 2, y}}) +
            text_at({x + sample + 5, y + 4}, "start", named[i]->label);
  }
  return page({page_width, y + 14}, "Convergence", body);
}
} // namespace wgmg::internal
