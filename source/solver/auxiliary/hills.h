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

  double level; ///< the size of its coefficient

  /// Its faces that have the vertex as a corner, by their global numbers.
  std::array<GlobalIndex, 3> faces;

  /// Which of them pass next to no flux, although the cell conducts well along them.
  std::array<bool, 3> weak;
};

/// The auxiliary unknowns from which a cell and its faces take their value at a vertex.
struct VertexUnknowns
{
  /// The value is zero, as on a Dirichlet face.
  static constexpr GlobalIndex ground = ~GlobalIndex(0);

  GlobalIndex cell;
  std::array<GlobalIndex, 3> faces;
};

/// Cells whose coefficients differ by at most this factor count as level.
inline constexpr double level_ratio = 2;

/// Gives a vertex one unknown for each hill of the coefficient around it.
///
/// Cells of high coefficient that touch only at a vertex or along an edge exchange no flux, so they
/// must not share an unknown. Level face neighbours form a group. A group with a Dirichlet face
/// joins the ground, one with a higher face neighbour joins the highest, and each other group is
/// the top of a hill. A face belongs to the hill of its higher side.
///
/// A weak face links nothing, so the layers of a layered medium get unknowns of their own too.
class HillFinder
{
public:
  /// Without `split`, all cells at a vertex count as level.
  explicit HillFinder(const bool split) : split(split) {}

  /// Numbers the hills from `first` on, and returns how many there are.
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
  void find_ways_up(const std::vector<Incidence> &cells);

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
  std::vector<double> heights; ///< of its highest cell or neighbour
  std::vector<Index> way_up;   ///< that neighbour, or invalid_index
  std::vector<GlobalIndex> numbers;
};
} // namespace wgmg::internal
