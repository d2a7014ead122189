#pragma once

#include "io/report.h"
#include "postprocess/picture/drawing.h"
#include <wgmg/problem/problem.h>

namespace wgmg::internal
{
/// Adds the axes, the colour bar and the names of the materials. Colours are PNG images within the
/// SVG, and edges are lines as long as they are few enough.
Pictures pictures_of(const Drawing &drawing, const std::vector<Region> &regions);
} // namespace wgmg::internal
