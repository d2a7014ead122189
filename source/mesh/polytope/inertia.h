#pragma once

#include "mesh/polytope/loops.h"

namespace wgmg::internal
{
/// The moments of a polygon or polyhedron up to the second, summed over its sides.
class Inertia
{
public:
  /// Any `origin` will do, but one near the cell keeps more digits.
  Inertia(const int dim, const Position &origin) : dim(dim), origin(origin) {}

  /// A warped side counts as the triangles around the mean of its vertices.
  void add_side(const std::vector<Position> &points, Indices side);

  /// Negative if the sides run clockwise.
  double volume() const { return total; }
  Position centroid() const { return shifted(origin, first, 1 / total); }

  /// The principal axes, the longest first. Among equally long ones, those of the coordinates win.
  std::array<Position, 3> axes() const;

private:
  void add_simplex(const Position &a, const Position &b, const Position &c, double volume);

  int dim;
  Position origin;
  double total = 0;
  Position first = {};
  std::array<Position, 3> second = {};
};
} // namespace wgmg::internal
