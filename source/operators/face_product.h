#pragma once

#include "operators/cell_loop.h"

namespace wgmg::internal
{
/// dst = S src, summed over the cells, with the arguments of CellLoop::run().
void multiply_faces(const CellMatrices &matrices, const CellLoop &loop, const double *src,
                    const double *dirichlet_values, double *dst);
} // namespace wgmg::internal
