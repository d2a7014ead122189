#pragma once

#include <wgmg/problem/field.h>

#include "problem/enclosure.h"

namespace wgmg::internal
{
/// A field that a quadrature must see in full.
struct Watched
{
  /// It decides when a part of the field is small enough to be ignored.
  enum class Role
  {
    coefficient, ///< against its own least value; its inverse must be seen too
    load,        ///< against its typical size; a point singularity is left to the rule
    exact,       ///< as a load, but for error norms, which need only three digits
    dirichlet    ///< as a load, but followed all the way into a singularity
  };

  explicit operator bool() const { return field != nullptr && field->encloser != nullptr; }

  const Field *field = nullptr;
  Role role = Role::load;
  double typical_size = 0;
};

/// Up to three of them, for one material or one part of the boundary.
using Watch = std::array<Watched, 3>;

/// What a field may be on a subcell where the search for its details had to end.
struct Doubt
{
  explicit operator bool() const { return !ranges.empty(); }

  /// Those of all components. If a condition is undecided, they come once for each of its branches.
  std::vector<Range> ranges;
  double width = 0; ///< of the first component, over all branches
};

/// A simplex or a box within a cell, or within one of its sides. Its coordinates are those of the
/// reference cell, and in a polytope those of space.
struct Subcell
{
  Index cell = 0;
  bool is_box = false;
  Position origin = {};
  std::array<Position, 3> axes = {};

  /// Its part of the reference cell or of the side. Within a polytope it is its signed measure.
  double share = 1;
  Position normal = {}; ///< on the side of a polytope, the outward one times the area

  double variation = 0;             ///< the largest Enclosure::variation
  std::array<Doubt, 3> doubts = {}; ///< for each Watched field
  double jump = 0;                  ///< the most that Dirichlet values jump within its side
};
} // namespace wgmg::internal
