#pragma once

#include <wgmg/base/types.h>

#include <cmath>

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

/// a + factor b.
inline Position shifted(const Position &a, const Position &b, const double factor = 1)
{
  return {a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]};
}

inline Position cross(const Position &a, const Position &b)
{
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

inline double dot(const Position &a, const Position &b)
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

inline double distance(const Position &a, const Position &b)
{
  const Position between = difference(a, b);
  return std::sqrt(dot(between, between));
}
} // namespace wgmg::internal
