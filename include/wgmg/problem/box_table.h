#pragma once

#include <wgmg/problem/field.h>

namespace wgmg
{
/// Values on a grid of equal boxes.
struct BoxTable
{
  Position lower_corner = {0, 0, 0};
  Position upper_corner = {1, 1, 1};
  std::array<std::size_t, 3> size = {1, 1, 1}; ///< boxes along each axis; the last is 1 in 2D

  /// For each component, one value for each box. x runs fastest, and all axes run upwards.
  std::vector<std::vector<double>> values;
};

/// The piecewise constant function of a table. A point outside the grid takes the nearest box. If
/// all components are equal, the Field has only one. Throws InputError if the sizes do not fit.
Field make_field(BoxTable table);
} // namespace wgmg
