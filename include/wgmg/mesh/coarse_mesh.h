#pragma once

#include <wgmg/base/types.h>

#include <string>
#include <vector>

namespace wgmg
{
/// A region or a part of the boundary, as the user knows it: a physical group of a Gmsh file, or a
/// side of a box.
struct PhysicalGroup
{
  std::string name; ///< may be empty
  long number = 0;

  /// The material or boundary ids that make up the group. An id stands for one combination of
  /// groups, since an element may lie in several.
  std::vector<unsigned int> ids;
};

/// A conforming mesh on plain arrays, before any refinement.
struct CoarseMesh
{
  int dim = 2;
  CellKind kind = CellKind::simplex;
  std::vector<Position> vertices; ///< each is used by some cell

  /// The vertices of one cell after another. A simplex may have either orientation. A hypercube
  /// lists its vertices in deal.II's lexicographic order, with a positive Jacobian.
  std::vector<Index> cells;
  std::vector<unsigned int> material_ids; ///< one for each cell

  /// The vertices, in any order, of one boundary face after another. Faces that are not listed have
  /// the boundary id 0.
  std::vector<Index> boundary_faces;
  std::vector<unsigned int> boundary_ids; ///< one for each listed face

  std::vector<PhysicalGroup> regions;
  std::vector<PhysicalGroup> boundaries;

  /// Whether new boundary vertices are moved onto the unit circle.
  bool round = false;

  /// Uniform refinements that turn this mesh into the first one to solve on.
  unsigned int refinements = 0;

  /// What the user should know about the import; each starts with "note: " or "warning: ".
  std::vector<std::string> remarks;

  unsigned int vertices_per_cell() const { return kind == CellKind::simplex ? dim + 1 : 1U << dim; }
  unsigned int vertices_per_face() const
  {
    return kind == CellKind::simplex ? dim : 1U << (dim - 1);
  }
  std::size_t n_cells() const { return material_ids.size(); }
};
} // namespace wgmg
