#pragma once

#include "fe/polynomials.h"

#include <cstdint>

namespace wgmg::internal
{
/// The orientation and position of a face within the side of a hypercube.
///
/// It is the whole side, or, beside finer cells, the *subface* at one of its corners. A point in
/// the axes of the side goes to the face's own frame by reversing some axes, and then perhaps
/// swapping the two. The link 0 changes nothing. Simplices sort their vertices and need no other.
struct FaceLink
{
  std::uint8_t code = 0;

  static constexpr unsigned int n_codes = 40;

  /// `subface` is -1 for a whole side.
  static FaceLink make(const unsigned int reversed_axes, const bool swapped, const int subface)
  {
    return {std::uint8_t(reversed_axes | (swapped ? 4 : 0) | (subface + 1) << 3)};
  }

  bool is_subface() const { return code >= 8; }
  unsigned int subface() const { return (code >> 3) - 1; }

  /// The corner of the face's own frame that a corner in the axes of the side is.
  unsigned int corner(const unsigned int side_corner) const
  {
    const unsigned int c = side_corner ^ (code & 3U);
    return (code & 4) != 0 ? (c >> 1 | (c & 1) << 1) : c;
  }
};

/// For each code, the matrix from the coefficients on a face to those of its projection onto the
/// polynomials of the side. The projections of a side's subfaces add up.
std::vector<Matrix> link_matrices(const ReferenceCell &face, unsigned int degree);
} // namespace wgmg::internal
