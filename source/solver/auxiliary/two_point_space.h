#pragma once

#include <wgmg/solver/auxiliary_space.h>

#include "solver/auxiliary/auxiliary_data.h"

// Each cell's energy is replaced by sum_f t_f (u_f - u_K)^2, with its half transmissibilities t_f.
// Then the faces couple only to cells and are eliminated exactly: with D the faces' block, the
// inverse of the simplified matrix on the faces is D^-1 + P T^-1 P^T. T is the two-point flux
// matrix, an M-matrix with a row for each cell.

namespace wgmg::internal
{
/// P and T. Collective.
AuxiliaryData make_two_point_space(const ReducedOperator &system);

/// B = D^-1 + P C P^T, for one unknown on each face. The space and its correction must outlive it.
std::unique_ptr<Operator> make_two_point_preconditioner(const AuxiliarySpace &space,
                                                        const AuxiliaryCorrection &correction);
} // namespace wgmg::internal
