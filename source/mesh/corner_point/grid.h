#pragma once

#include <wgmg/base/types.h>

#include <optional>
#include <string>
#include <vector>

namespace wgmg::internal
{
/// The corners of a cell, lexicographic in I, J and K.
using Hexahedron = std::array<Position, 8>;

/// A straight line through the layers of a grid.
struct Pillar
{
  /// z is minus the depth.
  Position at(const double other_depth) const
  {
    return {x + x_slope * (other_depth - depth), y + y_slope * (other_depth - depth), -other_depth};
  }

  template <typename Archive>
  void serialize(Archive &archive, const unsigned int /*version*/)
  {
    archive &x &y &depth &x_slope &y_slope;
  }

  double x = 0, y = 0, depth = 0, x_slope = 0, y_slope = 0;
};

/// The grid of a reservoir model: columns of cells between pillars. I runs fastest, and K from the
/// top to the bottom.
struct CornerPointGrid
{
  using Size = std::array<std::size_t, 3>;

  CornerPointGrid() = default;

  /// From the arrays COORD and ZCORN. All cells are active. Throws InputError unless they fit.
  CornerPointGrid(const Size &size, const std::vector<double> &coord,
                  const std::vector<double> &zcorn);

  void scale(double factor);

  /// Moves each corner that lies above the one before it in its column down to that, as simulators
  /// do. Returns the longest move.
  double remove_overlaps();

  std::size_t n_cells() const { return size[0] * size[1] * size[2]; }
  std::size_t n_columns() const { return size[0] * size[1]; }
  std::size_t stride(const unsigned int axis) const
  {
    return axis == 0 ? 1 : axis == 1 ? size[0] : n_columns();
  }
  std::size_t index(const std::size_t cell, const unsigned int axis) const
  {
    return cell / stride(axis) % size[axis];
  }

  /// The pillar of a corner of a cell.
  std::size_t pillar(const std::size_t cell, const unsigned int v) const
  {
    return index(cell, 0) + (v & 1U) + (index(cell, 1) + (v >> 1U & 1U)) * (size[0] + 1);
  }

  Hexahedron corners(std::size_t cell) const;

  /// The mean over the four pillars, from the bottom of one cell to the top of a later one.
  double gap(std::size_t upper, std::size_t lower) const;
  double thickness(const std::size_t cell) const { return -gap(cell, cell); }

  template <typename Archive>
  void serialize(Archive &archive, const unsigned int /*version*/)
  {
    archive &size &pillars &depths &is_active &downwards;
  }

  Size size = {};
  std::vector<Pillar> pillars;
  std::vector<double> depths; ///< eight for each cell, in the order of a Hexahedron
  std::vector<bool> is_active;
  double downwards = 1; ///< -1 if the depth falls as K rises
};

/// Such as "(3, 1, 2)", counted from 1 as in a deck.
std::string cell_name(const CornerPointGrid::Size &size, std::size_t cell);

/// The mean of the four edges along an axis.
Position mean_edge(const Hexahedron &corners, unsigned int axis);

/// The mean normal times the area of the lower or upper side on an axis. It points along the axis
/// if I, J and K are right-handed.
Position side_area(const Hexahedron &corners, unsigned int axis, bool is_upper);

/// Negative if I, J and K are left-handed.
double signed_volume(const Hexahedron &corners);

/// The orthonormal pair that is nearest to the mean edges along I and J, and the normal to both.
std::array<Position, 3> axes_of(const Hexahedron &corners);

/// The volume of all cells, active or not.
double total_volume(const CornerPointGrid &grid);

/// The edges along I, J and K of the box that the cells fill, if they do. It may be turned.
std::optional<std::array<Position, 3>> box_of(const CornerPointGrid &grid);

/// What moves the first side on an axis onto the last, if they are copies.
std::optional<Position> period_of(const CornerPointGrid &grid, unsigned int axis);
} // namespace wgmg::internal
