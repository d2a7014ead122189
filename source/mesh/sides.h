#pragma once

#include <wgmg/mesh/coarse_mesh.h>

#include <algorithm>

namespace wgmg::internal
{
/// The sides of the cells of a coarse mesh, numbered cell after cell, and what lies across each.
class Sides
{
public:
  /// The vertices in rising order, and then invalid_index.
  using Key = std::array<Index, 4>;

  explicit Sides(const CoarseMesh &mesh);

  Index size() const { return Index(across.size()); }
  Index cell(const Index side) const { return side / per_cell; }
  Key key(Index side) const;
  Position centre(Index side) const;

  /// Lists in the mesh the faces of the sides that have nothing across, with their `ids`.
  void store_boundary(CoarseMesh &changed) const;

  const unsigned int per_cell;
  std::vector<Index> across;     ///< the other side of the same face, or invalid_index
  std::vector<unsigned int> ids; ///< the boundary id, or the id of a tagged inner face, or 0

private:
  const CoarseMesh &mesh;
};

/// Each side on the first part of a pair with the side at its image. Where there is none, or an
/// image has no original, the other is invalid_index.
std::vector<std::array<Index, 2>> periodic_sides(const CoarseMesh &mesh, const Sides &sides,
                                                 const PeriodicPair &pair);

/// For each cell, the lowest cell of its piece: those that it reaches through faces, periodic ones
/// too.
std::vector<Index> pieces_of(const CoarseMesh &mesh, const Sides &sides);

/// Gives the boundary faces on the sides of a box the ids of a built-in box, and seals all others.
void label_sides_of_box(CoarseMesh &mesh, const Position &lower, const Position &upper);

/// How far a curved boundary may lie from the faces that stand for it: a fifth of their longest
/// edge, or 0 if all faces lie along the axes.
double gap_to_curves(const CoarseMesh &mesh);

/// `left`, `right` and so on, with the ids and numbers from 0 on.
std::vector<PhysicalGroup> sides_of_box(int dim);

Position cell_centre(const CoarseMesh &mesh, std::size_t cell);

template <typename Values, typename Value>
bool contains(const Values &values, const Value &value)
{
  return std::find(values.begin(), values.end(), value) != values.end();
}
} // namespace wgmg::internal
