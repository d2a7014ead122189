#pragma once

#include <wgmg/solver/smoother.h>

#include "solver/auxiliary/auxiliary_data.h"

// Each cell's energy is replaced by its star, sum_f t_f (u_f - u_K)^2. Then the faces couple only
// to cells and are eliminated exactly: with D the faces' block, the inverse of the stars' matrix on
// the faces is D^-1 + P T^-1 P^T. T is the two-point flux matrix, an M-matrix with a row for each
// cell.

namespace wgmg::internal
{
/// P and T. Collective.
AuxiliaryData make_two_point_space(const ReducedOperator &system);

/// D^-1 of such a space, for the additive preconditioner at degree 0, and its name in a plan.
std::unique_ptr<Smoother> make_two_point_diagonal(const AuxiliaryData &space);
inline constexpr const char *two_point_diagonal = "diagonal";
} // namespace wgmg::internal
