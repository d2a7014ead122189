#pragma once

#include <string>
#include <vector>

// Figures in SVG, with logarithmic axes. All texts are SVG markup.

namespace wgmg::internal
{
/// The logarithms of the unknowns and of a value, or a place on the page.
struct PlotPoint
{
  double x, y;
};

struct Curve
{
  std::string label; ///< empty for none in the legend
  int style;         ///< colour and marker, from 0 on; -1 is black
  bool is_guide;     ///< dashed, without markers
  std::vector<PlotPoint> points;
};

struct Panel
{
  std::string y_title;
  std::vector<Curve> curves;
};

/// The panels side by side, and below them the legend.
std::string figure(const std::string &title, const std::vector<Panel> &panels);

std::string as_markup(const std::string &text);
std::string superscript(std::string content);
} // namespace wgmg::internal
