#pragma once

#include "mesh/reference_cell.h"

#include <cstdint>

// A curved cell is its straight one plus polynomials that each vanish on all edges and faces but
// those around one entity: its bubbles. Those of an edge or face agree between the cells that share
// it, and keep their degree within the cell. That is the blending which orders above 2 need
// (Lenoir, SIAM J. Numer. Anal. 23, 1986).

namespace wgmg::internal
{
/// An edge, a face or the interior of a reference cell.
struct Entity
{
  ReferenceCell shape;

  /// The cell's vertices that are those of `shape`, in any orientation.
  std::array<std::uint8_t, 8> corners = {};

  /// Bit v is set for each of `corners`.
  unsigned int mask() const;

  /// A point of `shape` in the coordinates of the cell.
  Position place(const ReferenceCell &cell, const Position &point) const;
};

/// All of them, by rising dimension.
std::vector<Entity> entities_of(const ReferenceCell &cell);

/// The points of an even lattice that lie within a shape: one for each bubble of the degree.
std::vector<Position> inner_lattice(const ReferenceCell &shape, unsigned int degree);

/// Replaces `values` by those of an entity's bubbles at a point of the cell. Number is double or
/// std::complex<double>.
template <typename Number>
void evaluate_bubbles(const ReferenceCell &cell, const Entity &entity, unsigned int degree,
                      const std::array<Number, 3> &point, std::vector<Number> &values);

inline constexpr unsigned int max_bubble_degree = 12;
} // namespace wgmg::internal
