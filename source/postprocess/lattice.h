#pragma once

#include "mesh/reference_cell.h"

namespace wgmg::internal
{
/// A reference cell cut into `n` pieces along each edge.
struct Lattice
{
  Lattice(const ReferenceCell &cell, unsigned int n);

  std::vector<Position> points;

  /// The points of one piece after another, each of positive orientation.
  std::vector<Index> pieces;

  /// For each point the one with x and y swapped, which turns the orientation over.
  std::vector<Index> mirrored;
};
} // namespace wgmg::internal
