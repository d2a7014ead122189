#pragma once

#include "fe/polynomials.h"

#include <cstdint>

namespace wgmg::internal
{
/// How a face of a hypercube lies in the face that holds its unknowns.
///
/// A point s of the cell's own face goes there in three steps: if the face hangs, to
/// (s + the corner that it shares with its parent) / 2; then some axes are reversed; then the two
/// may be swapped. The link 0 changes nothing. Simplices sort their vertices and need no other.
struct FaceLink
{
  std::uint8_t code = 0;

  static constexpr unsigned int n_codes = 40;

  static FaceLink make(const unsigned int reversed_axes, const bool swapped, const int subface)
  {
    return {std::uint8_t(reversed_axes | (swapped ? 4 : 0) | (subface + 1) << 3)};
  }

  bool hangs() const { return code >= 8; }

  /// The corner that a hanging face shares with its parent.
  unsigned int subface() const { return (code >> 3) - 1; }

  /// The corner of the holding face that a corner of the cell's own face (or its parent) is.
  unsigned int corner(const unsigned int own_corner) const
  {
    const unsigned int c = own_corner ^ (code & 3U);
    return (code & 4) != 0 ? (c >> 1 | (c & 1) << 1) : c;
  }

  Position map(Position s) const;
};

/// For each code, the matrix from coefficients on the holding face to those on the cell's own.
std::vector<Matrix> link_matrices(const ReferenceCell &face, unsigned int degree);
} // namespace wgmg::internal
