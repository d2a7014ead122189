#pragma once

#include "io/output/svg.h"
#include <string>
#include <vector>

// Figures in SVG, with logarithmic axes. All texts are SVG markup.

namespace wgmg::internal
{
struct Curve
{
  std::string label;             ///< empty for none in the legend
  int style;                     ///< colour and marker, from 0 on; -1 is black
  bool is_guide;                 ///< dashed, without markers
  std::vector<PlotPoint> points; ///< the logarithms of the unknowns and of a value
};

struct Panel
{
  std::string y_title;
  std::vector<Curve> curves;
};

/// The panels side by side, and below them the legend.
std::string figure(const std::string &title, const std::vector<Panel> &panels);

} // namespace wgmg::internal
