#pragma once

#include "io/output/formatting.h"

namespace wgmg::internal
{
// The elements that plots and pictures share. All texts are markup.

/// A place on the page, in points with y downwards; or in a plot, the logarithms of two values.
struct PlotPoint
{
  double x, y;
};

namespace svg
{
inline std::string coordinate(const double value)
{
  return fixed_text(value, 2);
}

inline std::string pair(const PlotPoint &point)
{
  return coordinate(point.x) + "," + coordinate(point.y);
}

inline std::string path(const std::string &steps, const std::string &style)
{
  return "<path d='" + steps + "' " + style + "/>\n";
}

inline std::string text_at(const PlotPoint &point, const std::string &anchor,
                           const std::string &content)
{
  return "<text x='" + coordinate(point.x) + "' y='" + coordinate(point.y) + "' text-anchor='" +
         anchor + "'>" + content + "</text>\n";
}

inline std::string italic(const std::string &content)
{
  return "<tspan font-style='italic'>" + content + "</tspan>";
}

inline std::string superscript(std::string content)
{
  if (content.front() == '-')
    content.replace(0, 1, "&#8722;");
  return "<tspan dy='-5' font-size='9'>" + content + "</tspan>";
}

/// A generous guess, since the viewer chooses the font.
inline double text_width(const std::string &markup)
{
  double sum = 0;
  bool in_tag = false, in_entity = false;
  for (const char c : markup) {
    in_tag = in_tag || c == '<';
    sum += in_tag || in_entity ? 0 : c >= 'A' && c <= 'Z' ? 9 : 6.8;
    in_tag = in_tag && c != '>';
    in_entity = c == '&' || (in_entity && c != ';');
  }
  return sum;
}

/// The outermost element, on white.
inline std::string page(const PlotPoint &size, const std::string &title, const std::string &body)
{
  const std::string w = coordinate(size.x), h = coordinate(size.y);
  return "<svg xmlns='http://www.w3.org/2000/svg' xmlns:xlink='http://www.w3.org/1999/xlink' "
         "width='" +
         w + "pt' height='" + h + "pt' viewBox='0 0 " + w + " " + h +
         "' font-family='Helvetica, Arial, sans-serif' font-size='12'>\n<title>" + title +
         "</title>\n<rect width='100%' height='100%' fill='#fff'/>\n" + body + "</svg>\n";
}
} // namespace svg
} // namespace wgmg::internal
