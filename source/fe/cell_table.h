#pragma once

#include <wgmg/problem/problem.h>

#include "base/array.h"
#include "base/index_map.h"
#include "base/positions.h"
#include "fe/bubble_basis.h"
#include "fe/face_link.h"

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

/// The rank's own cells, with their vertices and faces, on plain arrays. All loops after the
/// numbering of the unknowns read this table, and not the Triangulation or the DoFHandler.
struct CellTable
{
  ReferenceCell reference;
  Index n_cells = 0;

  Array<Position> vertices; ///< by their index in the Triangulation

  /// For a vertex that cells of several ranks share, the lowest of these ranks; else -1.
  std::vector<int> vertex_owners;

  /// A simplex lists its vertices in the order of their positions. That order is the same from both
  /// sides of a face and on every rank, so both neighbours see the same face basis.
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
    AssertIndexRange(side, reference.n_faces());
    return cell_faces[cell * reference.n_faces() + side];
  }
  FaceLink link(const std::size_t cell, const unsigned int side) const
  {
    return face_links.empty() ? FaceLink{} : face_links[cell * reference.n_faces() + side];
  }
  /// The mean of a side's corners. Summing offsets keeps a coordinate that they share exact.
  Position centre(const Index cell, const unsigned int side) const
  {
    const unsigned int n = reference.face().n_vertices();
    const Position &first = vertices[vertex(cell, reference.face_vertex(side, 0))];
    Position sum = {};
    for (unsigned int c = 1; c < n; ++c)
      sum = shifted(sum, difference(vertices[vertex(cell, reference.face_vertex(side, c))], first));
    return {first[0] + sum[0] / n, first[1] + sum[1] / n, first[2] + sum[2] / n};
  }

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
