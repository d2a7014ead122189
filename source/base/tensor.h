#pragma once

#include "base/simd.h"

namespace wgmg::internal
{
// Vectors and matrices in space, for a batch of cells. They have three rows in 2D as well, so that
// one code serves both: a vector ends in zero, and a matrix has a third diagonal entry.

using Vec3 = std::array<Batch, 3>;
using Mat3 = std::array<Vec3, 3>;

inline Batch dot(const Vec3 &a, const Vec3 &b)
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

inline Vec3 cross(const Vec3 &a, const Vec3 &b)
{
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

inline Vec3 add(const Vec3 &a, const Vec3 &b)
{
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}

inline Vec3 subtract(const Vec3 &a, const Vec3 &b)
{
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

inline Vec3 scaled(const Batch &factor, const Vec3 &a)
{
  return {factor * a[0], factor * a[1], factor * a[2]};
}

inline Vec3 broadcast(const Position &a)
{
  return {a[0], a[1], a[2]};
}

/// The vector that has `position(l)` in lane l.
template <typename Source>
Vec3 gathered(const Source &position)
{
  Vec3 vector;
  for (unsigned int l = 0; l < lanes; ++l) {
    const Position own = position(l);
    for (int d = 0; d < 3; ++d)
      numbers(&vector[d])[l] = own[d];
  }
  return vector;
}

inline Position in_lane(const Vec3 &vector, const unsigned int l)
{
  return {vector[0][l], vector[1][l], vector[2][l]};
}

/// The vector at point `q`, from three components for each point.
inline Vec3 vector_at(const Batch *components, const std::size_t q)
{
  return {components[3 * q], components[3 * q + 1], components[3 * q + 2]};
}

/// The dot product of each of the three vectors in `m` with `v`.
inline Vec3 dots(const Mat3 &m, const Vec3 &v)
{
  return {dot(m[0], v), dot(m[1], v), dot(m[2], v)};
}

/// The three vectors in `m`, combined with the weights `v`.
inline Vec3 combine(const Mat3 &m, const Vec3 &v)
{
  return add(add(scaled(v[0], m[0]), scaled(v[1], m[1])), scaled(v[2], m[2]));
}

/// The inverse of `m`, transposed and times its determinant.
inline Mat3 cofactors(const Mat3 &m)
{
  return {cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])};
}

inline Batch determinant(const Mat3 &m)
{
  return dot(m[0], cross(m[1], m[2]));
}

/// For a symmetric positive definite matrix.
inline Mat3 inverse(const Mat3 &a)
{
  // Scaling first keeps the determinant within range.
  const Batch unit = 1.0 / (a[0][0] + a[1][1] + a[2][2]);
  const Mat3 near_one = {scaled(unit, a[0]), scaled(unit, a[1]), scaled(unit, a[2])};
  const Mat3 rows = cofactors(near_one);
  const Batch factor = unit / dot(rows[0], near_one[0]);
  return {scaled(factor, rows[0]), scaled(factor, rows[1]), scaled(factor, rows[2])};
}
} // namespace wgmg::internal
