#pragma once

#include "fe/cell_table.h"

namespace wgmg::internal
{
/// A point within one of the rank's cells.
struct LocatedPoint
{
  std::size_t number;
  Index cell;
  Position reference_point; ///< in a polytope, the coordinates of its Frame
};

struct PointSearch
{
  /// A point outside the mesh, but within `reach` of it, is moved to the nearest face. Collective.
  PointSearch(const CellTable &table, const std::vector<Position> &points, double reach = 0);

  const CellTable &table;
  std::vector<Position> points;
  std::vector<LocatedPoint> hits;
  std::vector<double> n_cells; ///< that hold each point, on all ranks: several on a face or vertex
  std::vector<bool> is_moved;
};

/// For each segment, the parameters, from 0 to 1 and sorted, at which it crosses the faces of
/// cells. Collective.
std::vector<std::vector<double>> crossings(const CellTable &table,
                                           const std::vector<std::array<Position, 2>> &segments);
} // namespace wgmg::internal
