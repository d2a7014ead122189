#pragma once

#include "problem/formula/term.h"

namespace wgmg::internal
{
/// A solution and the data of one material, as formulas, from which the other data follow.
struct Manufactured
{
  /// `coefficient` has one component, one for each axis, or all rows.
  Manufactured(const formula::Term &u, const std::vector<formula::Term> &coefficient,
               const formula::Term &reaction, int dim);

  /// -div(A grad u) + c u.
  formula::Term source() const;

  /// (A grad u).n, with the normal of a boundary face.
  formula::Term conormal_derivative() const;

  formula::Term u, reaction;
  std::vector<formula::Term> coefficient;
  std::vector<formula::Term> flow; ///< A grad u
};
} // namespace wgmg::internal
