#pragma once

#include "base/positions.h"

#include <algorithm>
#include <optional>
#include <vector>

// Bounds of a field on a whole patch of a cell, which find what lies between the points of a rule.

namespace wgmg::internal
{
struct Range
{
  double width() const { return high - low; }
  double middle() const { return 0.5 * (low + high); }
  double magnitude() const { return std::max(-low, high); }
  double distance_to(const double value) const
  {
    return std::max({low - value, value - high, 0.0});
  }

  double low = 0, high = 0;
};

/// A function lies within `radius` of `offset` + `slope` . (the coordinates of the patch).
struct AffineForm
{
  double offset = 0;
  Position slope = {};
  double radius = 0;
};

/// A field jumps or kinks where the quantity with this form passes the threshold.
struct Branch
{
  unsigned int number; ///< of the quantity within its field
  double threshold;
  AffineForm form;
  double noise;
  bool may_jump;
};

/// What is known of a function on a patch.
struct Enclosure
{
  Range range;
  AffineForm form;

  /// The function differs by at most this from one that a quadrature rule can integrate.
  double unseen = 0;
  /// For that one, a rule of degree p has a relative error of about `variation`^(p + 1).
  double variation = 0;
  double noise = 0; ///< from rounding

  // The causes of `unseen`:
  std::optional<Branch> branch = {};
  unsigned int axes = 0;    ///< a bit for each of x, y and z that it depends on
  bool is_singular = false; ///< whether a root, logarithm or quotient has a zero on the patch
};

/// A convex part of a cell or face, in coordinates of its own.
struct DataPatch
{
  /// The range of a form over the vertices.
  Range range_of(const AffineForm &form) const
  {
    Range range = {HUGE_VAL, -HUGE_VAL};
    for (const Position &vertex : vertices) {
      const double value = form.offset + dot(form.slope, vertex);
      range = {std::min(range.low, value - form.radius), std::max(range.high, value + form.radius)};
    }
    return range;
  }

  /// Narrows the range of the quantity of a Branch by what earlier cuts have decided.
  Range decided(const unsigned int number, Range range) const
  {
    for (const auto &[branch, known] : decisions)
      if (branch == number)
        range = {std::clamp(range.low, known.low, known.high),
                 std::clamp(range.high, known.low, known.high)};
    return range;
  }

  std::vector<Position> vertices;
  std::array<Enclosure, 3> coordinates; ///< x, y and z
  std::array<double, 4> face = {};      ///< as for Field::reads_face
  std::vector<std::pair<unsigned int, Range>> decisions;
  /// Beyond this Enclosure::variation, a function counts as unseen.
  double largest_variation = 0.25;
};

/// The part of a Field that can enclose it.
class Encloser
{
public:
  virtual ~Encloser() = default;

  /// One enclosure for each component.
  virtual void enclose(const DataPatch &patch, std::vector<Enclosure> &components) const = 0;
};
} // namespace wgmg::internal
