#pragma once

#include "problem/formula/term.h"

namespace wgmg::internal::formula
{
/// The derivative along an axis, added to the same graph. That of a piecewise formula is the
/// derivative of each piece.
Term derivative(const Term &formula, unsigned int axis);

std::vector<Term> gradient(const Term &formula, int dim);

/// Where a formula may jump or kink: `piece` is constant but on some level sets of `level`.
struct Breakpoint
{
  Term piece, level;
};

/// Those of all nodes of some formulas, the innermost first.
std::vector<Breakpoint> breakpoints(const std::vector<Term> &formulas);

/// The limit of a piecewise formula on a boundary face from inside: the piece is the one that holds
/// at `depth` behind the face.
Term from_inside(const Term &formula, double depth);
} // namespace wgmg::internal::formula
