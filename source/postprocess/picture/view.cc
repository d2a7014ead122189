#include "postprocess/picture/view.h"
#include <algorithm>
#include <cmath>

namespace wgmg::internal
{
double round_number_below(const double limit)
{
  const double power = std::pow(10.0, std::floor(std::log10(limit) + 1e-9)),
               digit = limit / power + 1e-9;
  return power * (digit >= 5 ? 5 : digit >= 2 ? 2 : 1);
}

View::View(const Box &box, const int dim) : dim(dim), box(box), centre(box.centre())
{
  constexpr double thinnest_as_it_is = 1. / 20, stretched_to = 1. / 3;
  const Position widths = box.widths();
  const double longest = *std::max_element(widths.begin(), widths.end());
  for (int d = 0; d < dim; ++d)
    if (widths[d] < thinnest_as_it_is * longest)
      stretch[d] = round_number_below(stretched_to * longest / widths[d]);

  // The longer section shows more. It lies just off the middle, where a mesh often has faces.
  cut_axis = widths[0] > 1.01 * widths[1] ? 1 : 0;
  cut_position = centre[cut_axis] - 1e-6 * widths[cut_axis];

  axes = {{{1, 0, 0}, {0, -1, 0}, {0, 0, 0}}};
  if (dim == 3) {
    constexpr double elevation = 0.45,
                     turn = 0.56; // no diagonal of a cube then points at the viewer
    const double azimuth = cut_axis == 0 ? turn : M_PI / 2 - turn;
    axes[2] = {-std::cos(azimuth) * std::cos(elevation), -std::sin(azimuth) * std::cos(elevation),
               -std::sin(elevation)};
    axes[0] = {-std::sin(azimuth), std::cos(azimuth), 0};
    axes[1] = cross(axes[2], axes[0]);
  }
  std::array<double, 2> extents = {};
  for (int d = 0; d < dim; ++d)
    for (const int k : {0, 1})
      extents[k] += std::abs(axes[k][d]) * stretch[d] * widths[d];

  // Either has 0.8 million pixels at most, which bounds the time and the size of the files.
  const double scale = (dim == 2 ? 900 : 640) / std::max(extents[0], extents[1]);
  width = int(std::ceil(scale * extents[0] - 1e-6));
  height = int(std::ceil(scale * extents[1] - 1e-6));
  for (Position &axis : axes)
    for (int d = 0; d < 3; ++d)
      axis[d] *= scale * stretch[d];
}
} // namespace wgmg::internal
