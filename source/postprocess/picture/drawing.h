#pragma once

#include "postprocess/picture/view.h"
#include <cstdint>
#include <vector>
#include <wgmg/fe/solution.h>

namespace wgmg::internal
{
/// The two ends of a line, x0, y0, x1 and y1, in sixteenths of a pixel.
using Stroke = std::array<std::int16_t, 4>;
inline constexpr double strokes_per_pixel = 16;

/// What one sees of a mesh and its solution. The arrays have a byte for each pixel, row after row.
struct Image
{
  std::vector<std::uint8_t> levels;  ///< of u_0 from 1 to 255, and 0 outside the domain
  std::vector<std::uint8_t> regions; ///< 1 for the plain material, more for a named one, 0 outside
  std::vector<std::uint8_t> shadow;  ///< 0 for a surface that faces the light; empty in 2D

  /// The visible edges of the cells: as strokes, or if these are too many, as the share of each
  /// pixel that they cover.
  std::vector<Stroke> edges;
  std::vector<std::uint8_t> ink;

  std::vector<Stroke> outline; ///< the boundary in 2D, unless it has too many edges
};

struct Drawing
{
  View view;
  GlobalIndex n_cells = 0;
  double lowest = 0, highest = 0; ///< the values of the levels 1 and 255
  std::vector<Image> images =
      {}; ///< in 3D the surface, and the same without the half before the cut
};

/// Named materials beyond so many repeat their numbers in Image::regions.
inline constexpr unsigned int n_drawn_regions = 7;

/// Each rank draws its own cells, and the first gets the images. Collective.
Drawing draw(const Solution &solution);
} // namespace wgmg::internal
