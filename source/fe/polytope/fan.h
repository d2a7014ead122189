#pragma once

#include "fe/cell_table.h"

namespace wgmg::internal
{
/// The coordinate along a direction that is oblique to all usual meshes. It puts vertices into an
/// order on which all cells, ranks and periodic images agree, whatever their rounding. It hardly
/// leans along z, so that the top and the bottom of a thin cell are cut alike.
[[gnu::noinline]] double oblique_height(const Position &point);

/// A polytope as simplices, which are made when they are needed. Both cells of a face cut it into
/// the same triangles, in the same order.
class Fan
{
public:
  explicit Fan(const CellTable &table) : table(table), dim(table.reference.dim) {}

  /// A triangle of a face, or in 2D an edge.
  struct Facet
  {
    std::array<Index, 3> corners;
    Position normal; ///< outward, and as long as the facet is large
  };

  struct Simplex
  {
    std::array<Index, 4> corners;
    double measure; ///< it may be negative if the cell has no Polytopes::apexes
  };

  /// Makes the facets of all sides, or of one.
  void cut_sides(Index cell);
  void cut_side(Index cell, unsigned int side);

  /// Makes the facets and the simplices.
  void reinit(Index cell);

  /// A corner is a vertex of the table, or from their number on a centre of the cell or of a face.
  const Position &position(const Index corner) const
  {
    return corner < table.vertices.size() ? table.vertices[corner]
                                          : centres[corner - table.vertices.size()];
  }

  /// After cut_sides(): the Frame of the cell, and its entry of Polytopes::apexes. If that is a new
  /// point, it is appended to `new_vertices`, which are to follow those of the table.
  Frame find_frame() const;
  Index find_apex(const Frame &frame, std::vector<Position> &new_vertices) const;

  /// The Frame of the face whose facets go from `first` to `last`. Both its cells find the same.
  Frame face_frame(std::size_t first, std::size_t last) const;

  std::vector<Facet> facets;
  std::vector<std::size_t> first_facets; ///< of each side, and last their number
  std::vector<Simplex> simplices;

private:
  void add_facets(Indices side);
  bool add_triangles_around(Index hub, const Position &normal);
  void add_ears(const Position &normal);
  void fill_polygon();
  Index add_centre(const Position &centre);
  double least_height(const Position &apex, Index vertex) const;

  const CellTable &table;
  const int dim;
  std::vector<Position> centres;
  std::vector<Index> loop;
};
} // namespace wgmg::internal
