#pragma once

#include "operators/reduced_data.h"

namespace wgmg::internal
{
/// dst = S src, summed over the cells and the added terms, with the arguments of CellLoop::run().
void multiply_faces(const ReducedData &data, const double *src, const double *dirichlet_values,
                    double *dst);

/// The same without Dirichlet values, and with what a reaction adds: the reduced matrix.
void multiply_reduced(const ReducedData &data, const double *src, double *dst);
} // namespace wgmg::internal
