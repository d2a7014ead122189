#pragma once

#include "mesh/import/model.h"

namespace wgmg::internal
{
inline Position difference(const Position &a, const Position &b)
{
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

inline Position scaled(const Position &a, const double factor)
{
  return {a[0] * factor, a[1] * factor, a[2] * factor};
}

inline Position cross(const Position &a, const Position &b)
{
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

inline double dot(const Position &a, const Position &b)
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/// The largest magnitude of an entry.
double max_norm(const Position &a);

/// The least height of a simplex over its size, with the sign of its orientation. It is zero if
/// that is below 1e-10 or within the rounding of the coordinates.
double thickness(const GmshModel &model, const std::array<Index, 4> &simplex);

/// Sets z to zero in a 2D mesh, after checking that it is constant.
void flatten(GmshModel &model);

/// Gives every cell a positive orientation, and refuses those that have none. A cell that is to be
/// cut may have a straight angle, and a quadrilateral a reflex one.
void orient_cells(GmshModel &model, bool to_be_cut);

[[noreturn]] void refuse_twisted(const GmshModel &model, const GmshElement &cell);
} // namespace wgmg::internal
