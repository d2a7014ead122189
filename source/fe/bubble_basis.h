#pragma once

#include "base/table.h"
#include "mesh/curved/bubbles.h"

namespace wgmg::internal
{
/// The bubbles of all entities of a reference cell. With the hat functions they span P_degree or
/// Q_degree, the space of the maps of curved cells.
class BubbleBasis
{
public:
  BubbleBasis(const ReferenceCell &cell, unsigned int degree);

  std::size_t size() const { return nodes.size(); }

  /// Row 4q has the values at point q, and the next three rows the derivatives along the axes.
  Table tabulate(const std::vector<Position> &points) const;

  const ReferenceCell cell;
  const unsigned int degree;
  const std::vector<Entity> entities;

  std::vector<Position> nodes;         ///< one for each bubble
  std::vector<unsigned int> entity_of; ///< each bubble and node, as an index into `entities`

  /// From values at the nodes to coefficients. Those of an entity need only the nodes that touch
  /// it.
  Table interpolation;

private:
  Matrix evaluate(const std::vector<Position> &points, int derivatives) const;
};
} // namespace wgmg::internal
