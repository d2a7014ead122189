#pragma once

#include <wgmg/problem/problem.h>

#include "base/array.h"
#include "base/index_map.h"
#include "base/positions.h"
#include "fe/bubble_basis.h"
#include "fe/face_link.h"
#include "fe/polytope/frame.h"
#include "mesh/bounding_box.h"
#include "mesh/sides.h"

#include <memory>

namespace wgmg::internal
{
struct BoundaryFace
{
  Index cell;
  unsigned int side; ///< its number within the cell
  unsigned int
      part; ///< its index in Problem::boundary_parts; their count if in none; more if sealed
};

/// The order of CellTable::boundary.
inline bool comes_first(const BoundaryFace &a, const BoundaryFace &b)
{
  return std::tie(a.part, a.side) < std::tie(b.part, b.side);
}

/// One of the faces that make up the side of a hypercube beside finer cells.
struct Subface
{
  Index face;
  FaceLink link;
  Index cell_side; ///< the place of that side in CellTable::cell_faces
};

/// What the maps of curved cells add to the straight ones between their vertices.
struct CurvedCells
{
  std::shared_ptr<const BubbleBasis> basis; ///< null if the cells of all ranks are straight
  Array<Index> numbers;                     ///< of each cell among the curved, or invalid_index
  Array<Position> coefficients;             ///< of the basis, for one curved cell after another

  bool contains(const Index cell) const { return basis && numbers[cell] != invalid_index; }
  const Position *of(const Index cell) const
  {
    return &coefficients[numbers[cell] * basis->size()];
  }
};

/// One side of a face in a Contact.
struct ContactSide
{
  Index cell;
  unsigned int side;
  unsigned int contact; ///< its index in Problem::contacts
  int sign;             ///< of the flow out of this side; the other one has the opposite
  double resistance;
};

/// What a CellTable has in addition if its cells are polytopes.
struct Polytopes
{
  static constexpr Index centroid = invalid_index - 1, no_apex = invalid_index;

  Array<Index> first_sides; ///< of each cell in `cell_faces`, and last their number
  Array<Index> side_starts; ///< of each side in `cell_vertices`, and last their number
  /// For each cell, a point from which it is star-shaped: a vertex of the table, or one of the
  /// above.
  Array<Index> apexes;

  // These hold for all ranks.
  bool have_fans = true; ///< whether the simplices of each Fan lie within their cell
  double warp = 0;       ///< about half the largest angle between two triangles of a face
};

/// The rank's own cells, with their vertices and faces, on plain arrays. All loops after the
/// numbering of the unknowns read this table, and not the Triangulation or the DoFHandler.
struct CellTable
{
  ReferenceCell reference; ///< for polytopes, that of the simplices of their fans
  Index n_cells = 0;

  Array<Position> vertices; ///< by their index in the Triangulation

  /// For a vertex that cells of several ranks share, the lowest of these ranks; else -1.
  std::vector<int> vertex_owners;

  /// A simplex lists its vertices in the order of their positions. That order is the same from both
  /// sides of a face and on every rank, so both neighbours see the same face basis. A polytope
  /// lists those of one side after another, as in a CoarseMesh.
  Array<Index> cell_vertices;

  /// The face on each side of each cell. The free faces come first, as in `free_faces`, and the
  /// Dirichlet faces after them. A side that is split has `n_faces` plus its first subface.
  Array<Index> cell_faces;
  Array<FaceLink> face_links; ///< as `cell_faces`; empty for simplices

  /// Where a face hangs, the fine faces hold the unknowns, and the coarse cell sees their
  /// projection. Tying the fine faces to the coarse one instead would lose even linear solutions at
  /// degree 0, and half an order at any degree.
  std::vector<Subface> subfaces;

  IndexMap free_faces;
  Index n_faces = 0;

  /// The index in Problem::regions, or their count for a cell in none.
  Array<unsigned int> regions;
  Array<unsigned int> material_ids;

  std::vector<BoundaryFace> boundary; ///< sorted by part, then by side

  /// The sides that are the periodic image of a face. They hold that face, and are not in
  /// `boundary`.
  std::vector<BoundaryFace> images;
  std::vector<bool> is_periodic; ///< for each cell, whether some side is; empty if none can be

  CurvedCells curved;

  std::optional<Polytopes> polytopes;
  Array<Frame> frames;  ///< of the polytopes, also in the table of their fans
  Array<Index> parents; ///< in that table alone, the polytope of each simplex

  std::vector<ContactSide> contacts;
  /// Each side has half the resistance. For each, the matrix from the moments of its outflow to the
  /// step from the face's values to those that the cell sees.
  Array<double> compliances;
  Array<Index> contact_numbers; ///< as `cell_faces`; see resisting_contact()

  /// The place of a cell's sides in `cell_faces`.
  std::size_t first_side(const std::size_t cell) const
  {
    return polytopes ? polytopes->first_sides[cell] : cell * reference.n_faces();
  }

  unsigned int n_sides(const std::size_t cell) const
  {
    return polytopes ? first_side(cell + 1) - first_side(cell) : reference.n_faces();
  }

  /// The place of a side in `contacts` if it has a resistance, and else invalid_index.
  Index resisting_contact(const std::size_t cell, const unsigned int side) const
  {
    return contact_numbers.empty() ? invalid_index : contact_numbers[first_side(cell) + side];
  }

  /// The vertices of a polytope's side, by its place in `cell_faces`.
  Indices loop(const std::size_t side) const
  {
    const Array<Index> &starts = polytopes->side_starts;
    return {&cell_vertices[starts[side]], starts[side + 1] - starts[side]};
  }

  /// A cell's part of `cell_vertices`.
  Indices corners(const std::size_t cell) const
  {
    if (!polytopes)
      return {&cell_vertices[cell * reference.n_vertices()], reference.n_vertices()};
    const Index start = polytopes->side_starts[first_side(cell)];
    return {&cell_vertices[start], polytopes->side_starts[first_side(cell + 1)] - start};
  }

  /// The vertices of a side, in the order in which they go round it.
  SideVertices side_vertices(Index cell, unsigned int side) const;

  /// The largest distance between two vertices of a cell.
  double diameter(Index cell) const;

  /// How far a curved cell may reach beyond the straight one, and a box that holds it.
  double bulge(Index cell) const;
  Box bounding_box(Index cell) const;

  const Communicator &communicator() const { return free_faces.communicator(); }

  Index vertex(const std::size_t cell, const unsigned int v) const
  {
    AssertIndexRange(cell, cell_vertices.size() / reference.n_vertices());
    AssertIndexRange(v, reference.n_vertices());
    return cell_vertices[cell * reference.n_vertices() + v];
  }
  Index face(const std::size_t cell, const unsigned int side) const
  {
    AssertIndexRange(cell, n_cells);
    AssertIndexRange(side, n_sides(cell));
    return cell_faces[first_side(cell) + side];
  }
  FaceLink link(const std::size_t cell, const unsigned int side) const
  {
    return face_links.empty() ? FaceLink{} : face_links[cell * reference.n_faces() + side];
  }
  /// The mean of a side's corners. Summing offsets keeps a coordinate that they share exact.
  Position centre(Index cell, unsigned int side) const;

  bool is_dirichlet(const Index face) const { return face >= free_faces.n_local(); }

  bool has_split_side(const std::size_t cell) const
  {
    for (unsigned int side = 0; side < reference.n_faces() && !subfaces.empty(); ++side)
      if (face(cell, side) >= n_faces)
        return true;
    return false;
  }

  /// Calls `visit(face, link)` for the face on a side, or for each of its subfaces.
  template <typename Visit>
  void for_each_face(const std::size_t cell, const unsigned int side, const Visit &visit) const
  {
    const Index whole = face(cell, side);
    if (whole < n_faces)
      visit(whole, link(cell, side));
    else
      for (unsigned int k = 0; k < reference.face().n_vertices(); ++k)
        visit(subfaces[whole - n_faces + k].face, subfaces[whole - n_faces + k].link);
  }
};

inline bool is_zero(const Field &field)
{
  return field.is_constant() && field.n_components() == 1 && field.value_on_face(2, {}, {}, 0) == 0;
}

inline const Material &material_of(const Problem &problem, const unsigned int region)
{
  return region < problem.regions.size() ? problem.regions[region].material : problem.material;
}

inline const BoundaryCondition &condition_of(const Problem &problem, const unsigned int part)
{
  static const BoundaryCondition no_flow;
  const std::size_t n = problem.boundary_parts.size();
  return part < n ? problem.boundary_parts[part].condition : part == n ? problem.boundary : no_flow;
}
} // namespace wgmg::internal
