#pragma once

#include "mesh/bounding_box.h"

namespace wgmg::internal
{
/// A point of a picture, with what varies linearly over a triangle.
struct Dot
{
  double x, y;   ///< in pixels, to the right and downwards
  double depth;  ///< in pixels, away from the viewer
  double beyond; ///< how far the point lies in the part that the cut takes away
  double value;
};

/// The parallel projection of a mesh onto pixels. In 3D the viewer looks down from the side on
/// which all coordinates are large, and mostly along the axis that is cut.
struct View
{
  View(const Box &box, int dim);

  Dot operator()(const Position &point, const double value = 0) const
  {
    const Position offset = difference(point, centre);
    return {0.5 * width + dot(axes[0], offset), 0.5 * height + dot(axes[1], offset),
            dot(axes[2], offset), point[cut_axis] - cut_position, value};
  }

  int dim;
  Box box;
  Position centre;
  Position stretch = {1, 1, 1}; ///< makes a thin domain thick enough to be seen
  int cut_axis = 0;
  double cut_position = 0;
  int width = 0, height = 0;
  std::array<Position, 3> axes = {};
};

/// The largest of 1, 2 and 5 times a power of ten that is at most `limit`.
double round_number_below(double limit);
} // namespace wgmg::internal
