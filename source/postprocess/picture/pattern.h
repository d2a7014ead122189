#pragma once

#include "mesh/reference_cell.h"

namespace wgmg::internal
{
/// A Lattice as simplices, with the parts of them that lie on the sides and edges of the cell.
struct Pattern
{
  Pattern(const ReferenceCell &cell, unsigned int n);

  /// Some points, and a bit for each side that holds all of them.
  template <std::size_t n>
  struct Part
  {
    std::array<Index, n> points;
    unsigned int sides;
  };

  std::vector<Position> points;
  std::vector<std::array<Index, 4>> simplices; ///< with dim + 1 points each
  std::vector<Part<3>> triangles;              ///< in 3D
  std::vector<Part<2>> edges;
};
} // namespace wgmg::internal
