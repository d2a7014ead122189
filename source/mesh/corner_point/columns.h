#pragma once

#include "base/lists.h"
#include "mesh/corner_point/grid.h"

namespace wgmg::internal
{
/// An edge of a cell from one pillar to the next, by its vertices. These are numbered downwards on
/// each pillar, so how two such lines lie is decided without rounding.
struct LayerLine
{
  bool operator==(const LayerLine &other) const { return p == other.p && q == other.q; }
  bool is_partly_above(const LayerLine &other) const { return p < other.p || q < other.q; }
  bool crosses(const LayerLine &other) const
  {
    return is_partly_above(other) && other.is_partly_above(*this);
  }

  std::int64_t p, q;
};

/// What lies between two lines of one column: the side of a cell, or a space without one.
struct Band
{
  bool has_area() const { return top.is_partly_above(bottom); }
  bool overlaps(const Band &other) const
  {
    return has_area() && other.has_area() && top.is_partly_above(other.bottom) &&
           other.top.is_partly_above(bottom);
  }

  LayerLine top, bottom;
  Index cell = invalid_index;
};

/// A side of a column, from the pillar of one corner to that of the next.
struct ColumnSide
{
  unsigned int from, to, axis;
  bool is_upper;
};

/// Anticlockwise as seen from the end of K, if I, J and K are right-handed.
inline constexpr std::array<ColumnSide, 4> column_sides = {
    {{0, 1, 1, false}, {1, 3, 0, true}, {3, 2, 1, true}, {2, 0, 0, false}}};

/// The cells of a grid that are active and have a volume, with one vertex for the corners that
/// coincide.
class Columns
{
public:
  /// With `takes_all`, inactive cells count too.
  Columns(const CornerPointGrid &grid, bool takes_all);

  bool is_outer(const Index cell, const ColumnSide &side) const
  {
    return grid.index(cell, side.axis) == (side.is_upper ? grid.size[side.axis] - 1 : 0);
  }

  /// Whether a corner lies on the top or the bottom of the whole grid.
  bool is_at_end(Index cell, unsigned int v) const;

  Band band(const Index cell, const unsigned int from, const unsigned int to) const
  {
    const std::array<Index, 8> &own = corners[cell];
    return {{own[from], own[to]}, {own[from + 4], own[to + 4]}, cell};
  }

  /// The bands of the next column that a side of a cell may touch, from the top down and without
  /// a space between them.
  void find_facing(Index cell, const ColumnSide &side, std::vector<Band> &facing) const;

  const CornerPointGrid &grid;
  std::vector<Position> vertices;
  std::vector<std::array<Index, 8>> corners; ///< for each cell of the grid
  std::vector<Index> cells;                  ///< those that count, rising
  std::vector<Index> inverted;               ///< those that were left out for a negative volume
  bool is_left_handed = false;

private:
  void merge_corners(const std::vector<bool> &counts);

  Lists by_column;
  std::vector<double> tolerances; ///< for each pillar
};
} // namespace wgmg::internal
