#pragma once

#include <wgmg/base/types.h>

#include <memory>
#include <string>
#include <vector>

namespace wgmg
{
namespace internal
{
class Geometry;
struct MeshFamily;
struct Topology;
} // namespace internal

/// A region or a part of the boundary, as the user knows it: a physical group of a Gmsh file, or a
/// side of a box.
struct PhysicalGroup
{
  std::string name; ///< may be empty
  long number = 0;

  /// The material or boundary ids that make up the group. An id stands for one combination of
  /// groups, since an element may lie in several.
  std::vector<unsigned int> ids;

  /// Likewise for its faces inside the mesh. See cut_along().
  std::vector<unsigned int> inner_ids = {};
};

/// Two parts of the boundary that count as the same faces.
struct PeriodicPair
{
  std::vector<unsigned int> ids, image_ids;
  Position shift = {}; ///< from a face to its image
};

/// Values that a mesh file gives for each cell, such as a permeability.
struct ElementData
{
  std::string name;
  unsigned int n_components = 1;
  std::vector<double> values; ///< cell after cell; not a number where the file gives none
};

/// A conforming mesh on plain arrays, before any refinement.
struct CoarseMesh
{
  int dim = 2;
  CellKind kind = CellKind::simplex;
  std::vector<Position> vertices; ///< each is used by some cell

  /// The vertices of one cell after another. A simplex may have either orientation. A hypercube
  /// lists its vertices in deal.II's lexicographic order, with a positive Jacobian. A polytope
  /// lists the vertices of one side after another; see `side_starts`.
  std::vector<Index> cells;
  std::vector<unsigned int> material_ids; ///< one for each cell

  /// The vertices, in any order, of one boundary face after another. Faces that are not listed have
  /// the boundary id 0.
  std::vector<Index> boundary_faces;
  std::vector<unsigned int> boundary_ids; ///< one for each listed face

  std::vector<PhysicalGroup> regions;
  std::vector<PhysicalGroup> boundaries;

  /// Whether the boundary stands for the unit circle, which then takes the place of `geometry`.
  bool round = false;

  /// Uniform refinements that turn this mesh into the first one to solve on.
  unsigned int refinements = 0;

  /// What the user should know about the import; each starts with "note: " or "warning: ".
  std::vector<std::string> remarks;

  /// Tagged faces between two cells, listed as the boundary faces are.
  std::vector<Index> inner_faces;
  std::vector<unsigned int> inner_ids;

  /// The pairs that refinement keeps alike. See make_periodic().
  std::vector<PeriodicPair> periodic;

  std::vector<ElementData> element_data;

  /// The points of physical groups, each with the group's name, or else its number.
  std::vector<std::pair<std::string, Position>> points;

  /// The curves and surfaces that the faces stand for, from read_gmsh(). It is disregarded once the
  /// vertices have been moved.
  std::shared_ptr<const internal::Geometry> geometry;

  /// For polytopes alone: where each side starts in `cells`, and last the size of that. A side is a
  /// face as one of its cells sees it: an edge in 2D, and in 3D a loop of vertices. It runs
  /// anticlockwise, around the polygon or as seen from outside the polyhedron.
  std::vector<Index> side_starts = {};

  /// For polytopes alone: the first side of each cell, and last the number of sides.
  std::vector<Index> first_sides = {};

  /// For polytopes alone: where each face starts in `boundary_faces` and in `inner_faces`, and last
  /// the size of these. They may be empty if no face is listed.
  std::vector<Index> boundary_starts = {}, inner_starts = {};

  /// @cond internal
  /// Both are disregarded once the arrays that they were made for have changed.
  std::shared_ptr<const internal::MeshFamily> family = {};
  mutable std::shared_ptr<const internal::Topology> topology = {};
  /// @endcond

  /// These two are for simplices and hypercubes.
  unsigned int vertices_per_cell() const { return kind == CellKind::simplex ? dim + 1 : 1U << dim; }
  unsigned int vertices_per_face() const
  {
    return kind == CellKind::simplex ? dim : 1U << (dim - 1);
  }
  std::size_t n_cells() const { return material_ids.size(); }
};
} // namespace wgmg
