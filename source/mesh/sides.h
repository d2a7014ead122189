#pragma once

#include <wgmg/mesh/coarse_mesh.h>

#include "base/lists.h"

namespace wgmg::internal
{
/// The vertices of a side: a view into the mesh, or those that a simplex or hypercube implies.
struct SideVertices
{
  const Index *begin() const { return listed != nullptr ? listed : implied.data(); }
  const Index *end() const { return begin() + count; }
  Index size() const { return count; }
  Index operator[](const Index i) const { return begin()[i]; }

  const Index *listed = nullptr;
  Index count = 0;
  std::array<Index, 4> implied = {};
};

/// A view of the sides of a mesh of any kind. A side is a face as one of its cells sees it. They
/// are numbered cell after cell, and within a simplex or hypercube as in ReferenceCell.
class Sides
{
public:
  explicit Sides(const CoarseMesh &mesh);

  Index size() const { return first(Index(mesh.n_cells())); }
  Index first(Index cell) const { return per_cell > 0 ? cell * per_cell : mesh.first_sides[cell]; }
  Index cell(Index side) const;

  /// The part of CoarseMesh::cells that is a cell's. A polytope lists its vertices more than once.
  Indices corners(Index cell) const;

  /// Anticlockwise as seen from outside, if the cell is positively oriented.
  SideVertices vertices(Index side) const;

  /// The mean of the vertices.
  Position centre(Index side) const;

private:
  const CoarseMesh &mesh;
  Index per_cell; ///< 0 for polytopes
};

/// The same for a simplex or hypercube whose vertices are numbered from 0 on.
SideVertices side_of_reference_cell(CellKind kind, int dim, unsigned int side);

/// The mean of Sides::corners().
Position cell_centre(const CoarseMesh &mesh, Index cell);

/// The mean unit normal of a side, away from its cell.
Position outward_normal(const CoarseMesh &mesh, Index side);

/// Appends a face to the `boundary_faces` of a mesh, or to its `inner_faces`.
void list_face(CoarseMesh &mesh, Indices vertices, unsigned int id, bool is_inner);

/// Gives the cells the materials and the element data of these former ones.
void inherit_from(CoarseMesh &mesh, const std::vector<Index> &parents);

/// `left`, `right` and so on, with the ids and numbers from 0 on.
std::vector<PhysicalGroup> sides_of_box(int dim);

/// How far a curved boundary may lie from the faces that stand for it: a fifth of their longest
/// edge, or 0 if all faces lie along the axes.
double gap_to_curves(const CoarseMesh &mesh);
} // namespace wgmg::internal
