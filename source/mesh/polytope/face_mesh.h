#pragma once

#include "mesh/polytope/side_loops.h"

#include <unordered_map>

namespace wgmg::internal
{
/// A mesh of polytopes whose edges, faces and cells can be split one at a time. It stays conforming
/// down to its edges, and alike on periodic sides. In 2D each cell is one polygon, and in 3D a
/// polygon is a face.
class FaceMesh
{
public:
  explicit FaceMesh(const CoarseMesh &mesh);

  /// The vertices of a polygon, with those that its edges have gained.
  const VertexLoop &loop(Index polygon);

  /// Whether that loop runs anticlockwise as seen from outside the cell.
  bool is_outward(const Index polygon, const Index cell) const
  {
    return polygons[polygon].cells[0] == cell;
  }

  /// Puts a vertex at this share of the way from a to b, unless the edge has been split already.
  Index split_edge(Index a, Index b, double share);

  /// Cuts a face in 3D between two vertices, unless it lacks them or they are neighbours.
  void split_face(Index face, Index a, Index b);

  /// Cuts a cell in 2D between two vertices. The new cell is the last.
  void split_polygon(Index cell, Index a, Index b);

  /// Hands some faces of a cell in 3D to a new, last one. The `rim` runs anticlockwise as seen from
  /// there.
  void split_polyhedron(Index cell, const std::vector<Index> &faces, VertexLoop rim);

  CoarseMesh finish();

  int dim;
  std::vector<Position> vertices;
  std::vector<std::vector<Index>> cells; ///< their polygons

private:
  struct Polygon
  {
    VertexLoop loop;
    std::array<Index, 2> cells; ///< behind it, and in front of it if there is one
    unsigned int id = 0;
    Index partner = invalid_index; ///< its periodic copy
    Index shift = 0;               ///< the entry of `shifts` that leads there
  };

  /// One direction of a periodic pair.
  struct Shift
  {
    Position vector;
    std::unordered_map<Index, Index> images;
  };

  void pair_periodic_sides(const std::vector<Index> &polygon_of_side);
  void append_path(Index a, Index b, VertexLoop &path) const;
  Index halve(Index polygon, Index a, Index b);

  const CoarseMesh &coarse;
  std::vector<Polygon> polygons;
  std::vector<unsigned int> material_ids;
  std::unordered_map<GlobalIndex, Index> edge_vertices; ///< by the edge_key() of split edges
  std::vector<Shift> shifts;
};
} // namespace wgmg::internal
