#pragma once

#include <wgmg/mesh/coarse_mesh.h>

#include "mesh/curved/curved_cell.h"

namespace wgmg::internal
{
/// A continuous, one-to-one map from the straight coarse mesh onto the true domain. The mesh is
/// refined while it is straight, and then mapped, so its cells keep their orientation and quality.
/// The map depends on positions alone, and so outlives any cutting or renumbering of the mesh.
class Geometry
{
public:
  Geometry(const CoarseMesh &mesh, std::vector<Patch> patches);
  ~Geometry();

  /// The curved cell that holds a point of the straight mesh, or null. All ranks find the same.
  const CurvedCell *locate(const Position &point) const;

  /// From a point of the straight mesh to the true one.
  Position displacement(const Position &point) const;

  /// False if the vertices of the mesh were moved after this was made.
  bool fits(const CoarseMesh &mesh) const;

  /// Where the true shape could not be reached without turning a cell inside out.
  std::vector<Position> flattened;

private:
  struct Tree;
  std::vector<CurvedCell> cells;
  std::unique_ptr<const Tree> tree;
};

/// How far a point lies within a reference cell; negative outside.
double depth_in(const ReferenceCell &cell, const Position &xi);

/// The geometry that a mesh stands for, or null: its own, or that of the unit circle if it is
/// round.
std::shared_ptr<const Geometry> geometry_of(const CoarseMesh &mesh);

/// Makes that the mesh's own, before an edit adds boundary faces that are not to be curved.
void settle_geometry(CoarseMesh &mesh);

/// A refined mesh whose vertices a Geometry has moved.
struct CurvedGeometry
{
  std::shared_ptr<const Geometry> geometry;
  CellKind kind;
  std::vector<Position> straight_vertices; ///< by their index in the Triangulation

  /// The part of the displacement that was applied. It is less than 1 while the cells are so large
  /// that, with straight sides, one would turn over.
  double share = 1;
};
} // namespace wgmg::internal
