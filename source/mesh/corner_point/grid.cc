#include "mesh/corner_point/grid.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "base/positions.h"

#include <algorithm>

namespace wgmg::internal
{
namespace
{
/// Decks give their coordinates to about this share of the size of the grid.
constexpr double shape_tolerance = 1e-5;

Position unit(const Position &a)
{
  return scaled(a, 1 / distance(a, {}));
}

void check_values(const std::string &name, const std::vector<double> &values,
                  const std::size_t wanted)
{
  if (values.size() != wanted)
    throw InputError(name + " has " + with_commas(values.size()) + " values, and the grid needs " +
                     with_commas(wanted) + ".\nMend it, or the size of the grid.");
  if (!std::all_of(values.begin(), values.end(), [](const double x) { return std::isfinite(x); }))
    throw InputError(name + " has a value that is not finite.\nMend it.");
}

/// Whether `holds(first, last)` for all pairs of opposite corners on the two ends of an axis.
template <typename Test>
bool holds_on_ends(const CornerPointGrid &grid, const unsigned int axis, const Test &holds)
{
  const std::size_t across = (grid.size[axis] - 1) * grid.stride(axis);
  for (std::size_t cell = 0; cell < grid.n_cells(); ++cell)
    if (grid.index(cell, axis) == 0) {
      const Hexahedron first = grid.corners(cell), last = grid.corners(cell + across);
      for (unsigned int v = 0; v < 8; ++v)
        if ((v >> axis & 1U) == 0 && !holds(first[v], last[v | 1U << axis]))
          return false;
    }
  return true;
}

/// From the first corner of the grid to its other end on an axis.
Position whole_edge(const CornerPointGrid &grid, const unsigned int axis)
{
  return difference(grid.corners((grid.size[axis] - 1) * grid.stride(axis))[1U << axis],
                    grid.corners(0)[0]);
}
} // namespace

CornerPointGrid::CornerPointGrid(const Size &size, const std::vector<double> &coord,
                                 const std::vector<double> &zcorn)
    : size(size)
{
  check_values("COORD", coord, 6 * (size[0] + 1) * (size[1] + 1));
  check_values("ZCORN", zcorn, 8 * n_cells());
  for (const double *p = coord.data(); p != coord.data() + coord.size(); p += 6) {
    const double inverse = p[5] != p[2] ? 1 / (p[5] - p[2]) : 0;
    pillars.push_back({p[0], p[1], p[2], (p[3] - p[0]) * inverse, (p[4] - p[1]) * inverse});
  }
  is_active.assign(n_cells(), true);
  depths.reserve(zcorn.size());
  for (std::size_t k = 0; k < size[2]; ++k)
    for (std::size_t j = 0; j < size[1]; ++j)
      for (std::size_t i = 0; i < size[0]; ++i)
        for (std::size_t v = 0; v < 8; ++v)
          depths.push_back(
              zcorn[2 * i + v % 2 +
                    2 * size[0] * (2 * j + v / 2 % 2 + 2 * size[1] * (2 * k + v / 4))]);
  double sum = 0;
  for (std::size_t cell = 0; cell < n_cells(); ++cell)
    sum += thickness(cell);
  downwards = sum < 0 ? -1 : 1;
}

void CornerPointGrid::scale(const double factor)
{
  for (Pillar &line : pillars)
    line = {factor * line.x, factor * line.y, factor * line.depth, line.x_slope, line.y_slope};
  for (double &depth : depths)
    depth *= factor;
}

double CornerPointGrid::remove_overlaps()
{
  double longest = 0;
  for (std::size_t corner = 0; corner < depths.size(); ++corner)
    if (const bool is_bottom = corner % 8 >= 4; is_bottom || corner >= 8 * n_columns()) {
      const double above = depths[is_bottom ? corner - 4 : corner + 4 - 8 * n_columns()];
      if (const double move = downwards * (above - depths[corner]); move > 0) {
        depths[corner] = above;
        longest = std::max(longest, move);
      }
    }
  return longest;
}

Hexahedron CornerPointGrid::corners(const std::size_t cell) const
{
  const std::size_t first = pillar(cell, 0);
  Hexahedron result;
  for (std::size_t v = 0; v < 8; ++v)
    result[v] = pillars[first + v % 2 + v / 2 % 2 * (size[0] + 1)].at(depths[8 * cell + v]);
  return result;
}

double CornerPointGrid::gap(const std::size_t upper, const std::size_t lower) const
{
  double sum = 0;
  for (unsigned int v = 0; v < 4; ++v)
    sum += depths[8 * lower + v] - depths[8 * upper + v + 4];
  return downwards * sum / 4;
}

std::string cell_name(const CornerPointGrid::Size &size, const std::size_t cell)
{
  return "(" + std::to_string(cell % size[0] + 1) + ", " +
         std::to_string(cell / size[0] % size[1] + 1) + ", " +
         std::to_string(cell / size[0] / size[1] + 1) + ")";
}

Position mean_edge(const Hexahedron &corners, const unsigned int axis)
{
  Position sum = {};
  for (unsigned int v = 0; v < 8; ++v)
    if ((v >> axis & 1U) == 0)
      sum = shifted(sum, difference(corners[v | 1U << axis], corners[v]), 0.25);
  return sum;
}

Position side_area(const Hexahedron &corners, const unsigned int axis, const bool is_upper)
{
  const unsigned int first = is_upper ? 1U << axis : 0;
  const unsigned int a = 1U << (axis + 1) % 3, b = 1U << (axis + 2) % 3;
  return scaled(cross(difference(corners[first + a + b], corners[first]),
                      difference(corners[first + b], corners[first + a])),
                0.5);
}

double signed_volume(const Hexahedron &corners)
{
  // The divergence theorem is exact on bilinear sides, whose centres lie half a mean edge away.
  double sum = 0;
  for (unsigned int axis = 0; axis < 3; ++axis)
    sum += dot(shifted(side_area(corners, axis, false), side_area(corners, axis, true)),
               mean_edge(corners, axis));
  return sum / 6;
}

std::array<Position, 3> axes_of(const Hexahedron &corners)
{
  // The sum and the difference of two unit vectors are orthogonal.
  const Position i = unit(mean_edge(corners, 0)), j = unit(mean_edge(corners, 1));
  const Position sum = unit(shifted(i, j)), across = unit(difference(i, j));
  return {unit(shifted(sum, across)), unit(difference(sum, across)), cross(across, sum)};
}

double total_volume(const CornerPointGrid &grid)
{
  double sum = 0;
  for (std::size_t cell = 0; cell < grid.n_cells(); ++cell)
    sum += std::abs(signed_volume(grid.corners(cell)));
  return sum;
}

std::optional<std::array<Position, 3>> box_of(const CornerPointGrid &grid)
{
  const std::array edges = {whole_edge(grid, 0), whole_edge(grid, 1), whole_edge(grid, 2)};
  const Position origin = grid.corners(0)[0];
  double volume = 1;
  for (unsigned int axis = 0; axis < 3; ++axis) {
    const Position &edge = edges[axis];
    const auto lies_at = [&](const Position &point, const double share) {
      return std::abs(dot(difference(point, origin), edge) / dot(edge, edge) - share) <=
             shape_tolerance;
    };
    if (!holds_on_ends(grid, axis, [&](const Position &first, const Position &last) {
          return lies_at(first, 0) && lies_at(last, 1);
        }))
      return std::nullopt;
    volume *= distance(edge, {});
  }
  if (std::abs(total_volume(grid) / volume - 1) > 3 * shape_tolerance)
    return std::nullopt;
  return edges;
}

std::optional<Position> period_of(const CornerPointGrid &grid, const unsigned int axis)
{
  const Position shift = whole_edge(grid, axis);
  double least = HUGE_VAL; // of the mean widths of a cell
  for (unsigned int d = 0; d < 3; ++d)
    least = std::min(least, distance(whole_edge(grid, d), {}) / double(grid.size[d]));
  const auto is_copy = [&](const Position &first, const Position &last) {
    return distance(shifted(first, shift), last) <= 10 * shape_tolerance * least;
  };
  return holds_on_ends(grid, axis, is_copy) ? std::optional(shift) : std::nullopt;
}
} // namespace wgmg::internal
