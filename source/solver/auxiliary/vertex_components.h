#pragma once

#include "base/disjoint_sets.h"

#include <array>

namespace wgmg::internal
{
/// A cell at a vertex.
struct Incidence
{
  static constexpr GlobalIndex no_face = ~GlobalIndex(0);
  static constexpr GlobalIndex dirichlet_face = no_face - 1;

  double coefficient; ///< the size of its coefficient

  /// Its faces that have the vertex as a corner, by their global numbers.
  std::array<GlobalIndex, 3> faces;

  /// Which of them pass next to no flux, although the cell conducts well along them.
  std::array<bool, 3> weak;
};

/// The auxiliary unknowns from which a cell and its faces take their value at a vertex.
struct VertexUnknowns
{
  /// The Dirichlet unknown, whose value is zero.
  static constexpr GlobalIndex dirichlet = ~GlobalIndex(0);

  GlobalIndex cell;
  std::array<GlobalIndex, 3> faces;
};

/// Cells whose coefficients differ by at most this factor count as similar.
inline constexpr double similar_ratio = 2;

/// Gives a vertex one unknown for each component of the coefficient around it: a set of cells in
/// which the coefficient is quasi-monotone, so that a path through faces leads from each cell to
/// the one of the largest coefficient without descending.
///
/// Cells of high coefficient that touch only at a vertex or along an edge exchange no flux, so they
/// must not share an unknown. Similar face neighbours form a group. A group with a Dirichlet face
/// takes the Dirichlet unknown, one with a face neighbour of larger coefficient joins the largest,
/// and each other group starts a component. A face belongs to the side of the larger coefficient.
///
/// A weak face links nothing, so the layers of a layered medium get unknowns of their own too.
class ComponentFinder
{
public:
  /// Without `split`, all cells at a vertex count as similar.
  explicit ComponentFinder(const bool split) : split(split) {}

  /// Numbers the components from `first` on, and returns how many there are.
  Index find(const std::vector<Incidence> &cells, GlobalIndex first,
             std::vector<VertexUnknowns> &unknowns);

private:
  struct Side
  {
    GlobalIndex face;
    Index cell;
    Index slot;
  };

  void pair_sides(const std::vector<Incidence> &cells);
  void find_dominant_neighbours(const std::vector<Incidence> &cells);

  bool split;
  std::vector<Side> sides;
  struct Neighbours
  {
    Side high, low;
    bool linked;
  };
  std::vector<Neighbours> neighbours;
  DisjointSets groups;

  // By the root of a group:
  std::vector<double> maxima;  ///< the largest coefficient of its cells and their neighbours
  std::vector<Index> dominant; ///< that neighbour, or invalid_index
  std::vector<GlobalIndex> numbers;
};
} // namespace wgmg::internal
