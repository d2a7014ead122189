#pragma once

#include "mesh/curved/bubbles.h"
#include "mesh/curved/patch.h"

#include <memory>
#include <optional>

namespace wgmg::internal
{
/// How far an edge or face lies from the straight one, in its bubbles. The cells around it share
/// it.
struct Displacement
{
  unsigned int degree;
  std::vector<Position> coefficients;
};

/// The columns of a Jacobian. In 2D the third is the z axis.
using Columns = std::array<Position, 3>;
double determinant(const Columns &columns);
Columns cofactors(const Columns &columns);

/// A cell of a coarse mesh, with the map to its true shape. Points `xi` are of the reference cell.
struct CurvedCell
{
  /// The straight cell of these `numbers` among the `positions`.
  CurvedCell(const ReferenceCell &reference, const Index *numbers,
             const std::vector<Position> &positions);

  Position straight(const Position &xi) const;
  Columns straight_jacobian(const Position &xi) const;

  /// From straight() to the true point.
  Position displacement(const Position &xi) const;

  /// The inverse of straight(), also somewhat outside the cell.
  Position pull_back(const Position &point) const;

  /// The edge or face with these vertices of the mesh, in their order, if the cell has them all.
  std::optional<Entity> find(const std::vector<Index> &numbers) const;

  /// What a patch of this cell adds to the present map.
  std::shared_ptr<Displacement> fit(const Entity &entity, const Patch &patch) const;

  ReferenceCell reference;
  std::array<Index, 8> vertices = {};
  std::array<Position, 8> corners = {};
  std::vector<std::pair<Entity, std::shared_ptr<Displacement>>> displacements;
};
} // namespace wgmg::internal
