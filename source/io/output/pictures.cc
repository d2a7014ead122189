#include "io/output/pictures.h"
#include "base/messages.h"
#include "io/input/text.h"
#include "io/output/png.h"
#include "io/output/svg.h"
#include <algorithm>
#include <cmath>
#include <numeric>

namespace wgmg::internal
{
namespace
{
using namespace svg;

/// Viridis, which gets evenly lighter, also in grey and for the colour-blind. Level 0 is clear.
std::vector<Colour> level_colours()
{
  constexpr std::array<std::array<double, 3>, 9> stops = {{{68, 1, 84},
                                                           {71, 45, 123},
                                                           {59, 82, 139},
                                                           {44, 114, 142},
                                                           {33, 145, 140},
                                                           {40, 174, 128},
                                                           {94, 201, 98},
                                                           {173, 220, 48},
                                                           {253, 231, 37}}};
  std::vector<Colour> colours(256);
  for (std::size_t level = 1; level < colours.size(); ++level) {
    const double place = double(level - 1) / 254 * 8;
    const std::size_t k = std::min<std::size_t>(std::size_t(place), 7);
    for (std::size_t c = 0; c < 3; ++c)
      colours[level][c] = std::uint8_t(
          std::lround(stops[k][c] + (place - double(k)) * (stops[k + 1][c] - stops[k][c])));
    colours[level][3] = 255;
  }
  return colours;
}

std::vector<Colour> region_colours()
{
  return {{255, 255, 255, 0},   {244, 246, 248, 255}, {179, 214, 237, 255},
          {247, 203, 164, 255}, {178, 226, 205, 255}, {236, 199, 221, 255},
          {247, 238, 166, 255}, {203, 197, 232, 255}, {205, 205, 205, 255}};
}

/// Black, from clear to `darkest`.
std::vector<Colour> veils(const double darkest)
{
  std::vector<Colour> colours(256);
  for (std::size_t k = 0; k < colours.size(); ++k)
    colours[k][3] = std::uint8_t(darkest * double(k));
  return colours;
}

/// Round numbers within a range, about `count` of them or more, with their labels.
std::vector<std::pair<double, std::string>> round_ticks(const double low, const double high,
                                                        const double count)
{
  if (!(low < high))
    return {{low, to_text(low)}};
  const double step = round_number_below((high - low) / count), size = std::max(-low, high);
  const auto power_of = [](const double value) {
    return int(std::floor(std::log10(value) + 1e-9));
  };
  std::vector<std::pair<double, std::string>> ticks;
  const double first = std::ceil(low / step - 1e-3);
  for (int k = 0; first + k <= high / step + 1e-3 && k < 3 * count + 1; ++k) {
    const double value = (first + k) * step;
    std::string label =
        value == 0 ? "0"
        : size >= 1e-2 && size < 1e7
            ? fixed_text(value, std::max(0, -power_of(step)))
            : scientific_text(value, std::max(0, power_of(std::abs(value)) - power_of(step)));
    if (const std::size_t e = label.find('e'); e != std::string::npos)
      label = label.substr(0, e) + "&#183;10" +
              superscript(std::to_string(std::stoi(label.substr(e + 1))));
    ticks.emplace_back(value, label[0] == '-' ? "&#8722;" + label.substr(1) : label);
  }
  return ticks;
}

/// How far the longest label reaches.
double room_for(const std::vector<std::pair<double, std::string>> &ticks)
{
  double room = 0;
  for (const auto &[value, label] : ticks)
    room = std::max(room, text_width(label));
  return room;
}

std::string image_at(const PlotPoint &corner, const PlotPoint &size, const std::string &address)
{
  return "<image x='" + coordinate(corner.x) + "' y='" + coordinate(corner.y) + "' width='" +
         coordinate(size.x) + "' height='" + coordinate(size.y) +
         "' preserveAspectRatio='none' xlink:href='" + address + "'/>\n";
}

/// The page of a Drawing: its images side by side, with axes and captions.
class Sheet
{
public:
  explicit Sheet(const Drawing &drawing)
      : drawing(drawing), view(drawing.view), size({scale * view.width, scale * view.height}),
        left(view.dim == 2 ? 26 + room_for(ticks_along(1)) : 60), bottom(top + size.y),
        right(corner(drawing.images.size() - 1).x + size.x)
  {
    for (const Image &image : drawing.images)
      shadows.push_back(layer(shadows.size(), image.shadow, veils(0.35)));
  }

  std::string mesh(const std::vector<Region> &regions) const
  {
    std::string body;
    for (std::size_t k = 0; k < drawing.images.size(); ++k) {
      const Image &image = drawing.images[k];
      const double width = std::clamp(25 / std::sqrt(double(image.edges.size()) + 1), 0.16, 0.6);
      body += layer(k, image.regions, region_colours()) + shadows[k] +
              layer(k, image.ink, veils(1)) + lines(k, image.edges, width, "stroke='#222'") +
              lines(k, image.outline, 0.9, "stroke='#000'");
    }
    double y = bottom + 38, page_width = right + 24;
    for (std::size_t r = 0; r < regions.size() && regions.size() <= n_drawn_regions; ++r) {
      const Colour colour = region_colours()[2 + r];
      const std::string name = as_markup(regions[r].name);
      body += path("M" + pair({left, y + 4}) + "h11v11h-11z",
                   "stroke='#222' stroke-width='0.5' fill='rgb(" + std::to_string(colour[0]) + "," +
                       std::to_string(colour[1]) + "," + std::to_string(colour[2]) + ")'") +
              text_at({left + 17, y + 14}, "start", name);
      y += 17;
      page_width = std::max(page_width, left + 24 + text_width(name));
    }
    const bool has_ink = !drawing.images[0].ink.empty();
    return finish({page_width, y + 6}, "Mesh",
                  counted(drawing.n_cells, "cell") + (has_ink ? "; darker is finer" : ""), body);
  }

  std::string solution() const
  {
    constexpr std::size_t few_edges = 4000; // more would veil the colours
    std::string body;
    for (std::size_t k = 0; k < drawing.images.size(); ++k) {
      const Image &image = drawing.images[k];
      body += layer(k, image.levels, level_colours()) + shadows[k];
      if (drawing.images[0].edges.size() <= few_edges && image.edges.size() <= 2 * few_edges)
        body += lines(k, image.edges, 0.3, "stroke='#000' stroke-opacity='0.4'");
      body += lines(k, image.outline, 0.9, "stroke='#000'");
    }

    const double x = right + 20, height = std::max(size.y, 110.0),
                 range = drawing.highest - drawing.lowest;
    std::vector<std::uint8_t> bar(range > 0 ? 255 : 1);
    std::iota(bar.rbegin(), bar.rend(), range > 0 ? 1 : 128);
    std::string marks = "M" + pair({x, top}) + "h13v" + coordinate(height) + "h-13z";
    body += image_at({x, top}, {13, height}, png_address(bar, 1, level_colours()));
    const auto ticks = round_ticks(drawing.lowest, drawing.highest, height > 200 ? 4 : 2.5);
    for (const auto &[value, label] : ticks) {
      const double y = top + height * (range > 0 ? (drawing.highest - value) / range : 0.5);
      marks += "M" + pair({x + 13, y}) + "h3";
      body += text_at({x + 19, y + 4}, "start", label);
    }
    return finish({x + 26 + room_for(ticks), std::max(bottom + 44, top + height + 12)}, "Solution",
                  "The solution " + italic("u") +
                      "<tspan dy='3' font-size='9'>0</tspan><tspan dy='-3'>&#8203;</tspan>",
                  body + path(marks, thin));
  }

private:
  static constexpr double scale = 0.42, top = 30; ///< points for a pixel, and above the images
  static constexpr const char *thin = "fill='none' stroke='#000' stroke-width='0.6'";

  PlotPoint corner(const std::size_t image) const
  {
    return {left + double(image) * (std::max(size.x, 120.0) + 20), top};
  }

  static std::string axis_name(const int axis) { return italic(std::string(1, "xyz"[axis])); }

  std::vector<std::pair<double, std::string>> ticks_along(const int axis) const
  {
    const double low = view.box.lower[axis], high = view.box.upper[axis],
                 length = axis == 0 ? size.x : size.y;
    const double room = axis == 0 ? room_for(round_ticks(low, high, 4)) + 8 : 20;
    return round_ticks(low, high, std::clamp(length / room / 2.5, 1.0, 4.0));
  }

  std::string layer(const std::size_t image, const std::vector<std::uint8_t> &pixels,
                    const std::vector<Colour> &palette) const
  {
    return pixels.empty() ? ""
                          : image_at(corner(image), size, png_address(pixels, view.width, palette));
  }

  std::string lines(const std::size_t image, const std::vector<Stroke> &strokes, const double width,
                    const std::string &style) const
  {
    constexpr double unit = scale / strokes_per_pixel;
    std::string steps;
    int x = 0, y = 0;
    for (const auto &[x0, y0, x1, y1] : strokes) {
      steps.append("m").append(std::to_string(x0 - x)).append(" ").append(std::to_string(y0 - y));
      steps.append(" ").append(std::to_string(x1 - x0)).append(" ").append(std::to_string(y1 - y0));
      x = x1;
      y = y1;
    }
    return steps.empty()
               ? ""
               : path(steps, style + " fill='none' stroke-linecap='round' stroke-width='" +
                                 coordinate(width / unit) + "' transform='translate(" +
                                 pair(corner(image)) + ") scale(" + exact_text(unit) + ")'");
  }

  std::string plane_axes() const
  {
    std::string marks = "M" + pair({left - 4, top}) + "V" + coordinate(bottom) + "M" +
                        pair({left, bottom + 4}) + "H" + coordinate(right);
    std::string labels = text_at({(left + right) / 2, bottom + 35}, "middle", axis_name(0)) +
                         text_at({5, (top + bottom) / 2 + 4}, "start", axis_name(1));
    for (const auto &[value, label] : ticks_along(0)) {
      const double x = left + scale * view({value, 0, 0}).x;
      marks += "M" + pair({x, bottom + 4}) + "v3";
      labels += text_at({x, bottom + 19}, "middle", label);
    }
    for (const auto &[value, label] : ticks_along(1)) {
      const double y = top + scale * view({0, value, 0}).y;
      marks += "M" + pair({left - 4, y}) + "h-3";
      labels += text_at({left - 9, y + 4}, "end", label);
    }
    return path(marks, thin) + labels;
  }

  std::string space_axes() const
  {
    const PlotPoint origin = {32, bottom - 6};
    std::string marks, labels;
    std::vector<std::string> ranges;
    for (int d = 0; d < 3; ++d) {
      const double length = distance({view.axes[0][d], view.axes[1][d], view.axes[2][d]}, {});
      const auto at = [&](const double reach) {
        return PlotPoint{origin.x + reach * view.axes[0][d] / length,
                         origin.y + reach * view.axes[1][d] / length};
      };
      marks += "M" + pair(origin) + "L" + pair(at(20));
      labels += text_at({at(29).x, at(29).y + 4}, "middle", axis_name(d));
      ranges.push_back("[" + position_text(view.box.lower[d], d) + ", " +
                       position_text(view.box.upper[d], d) + "]");
    }
    const auto caption = [&](const std::size_t image, const std::string &text) {
      return text_at({corner(image).x + size.x / 2, bottom + 17}, "middle", text);
    };
    return path(marks, thin) + labels + caption(0, "surface") +
           caption(1, "cut at " + axis_name(view.cut_axis) + " = " +
                          position_text(view.centre[view.cut_axis], view.cut_axis)) +
           text_at({left, bottom + 35}, "start",
                   "<tspan fill='#555' font-size='10'>in the box " + join(ranges, " &#215; ") +
                       "</tspan>");
  }

  /// To a thousandth of the domain's width.
  std::string position_text(const double x, const int axis) const
  {
    const double unit = std::pow(10.0, std::floor(std::log10(view.box.widths()[axis] / 300)));
    const std::string text = to_text(unit * std::round(x / unit) + 0.0);
    return text[0] == '-' ? "&#8722;" + text.substr(1) : text;
  }

  std::string finish(PlotPoint page_size, const std::string &name, std::string title,
                     const std::string &body) const
  {
    for (int d = 0; d < view.dim; ++d)
      if (view.stretch[d] > 1)
        title += "; " + axis_name(d) + " is stretched " + to_text(view.stretch[d]) + " times";
    page_size.x = std::max(page_size.x, left + text_width(title));
    return page(page_size, name,
                text_at({left, top - 11}, "start", title) + body +
                    (view.dim == 2 ? plane_axes() : space_axes()));
  }

  const Drawing &drawing;
  const View &view;
  const PlotPoint size; ///< of one image
  const double left, bottom, right;
  std::vector<std::string> shadows;
};
} // namespace

Pictures pictures_of(const Drawing &drawing, const std::vector<Region> &regions)
{
  const Sheet sheet(drawing);
  return {sheet.mesh(regions), sheet.solution()};
}
} // namespace wgmg::internal
