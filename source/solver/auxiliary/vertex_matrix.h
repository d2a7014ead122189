#pragma once

#include "base/sparse_matrix.h"
#include "operators/reduced_data.h"
#include "solver/auxiliary/vertex_numbering.h"

namespace wgmg::internal
{
/// The owned rows of P^T A P, summed straight from the cells. Collective.
///
/// On hypercubes it adds a term that vanishes for linear functions. Face means do not see Q1's
/// hourglass modes, so at degree 0 the plain product is nearly singular, and on flat cells it has
/// positive couplings that mislead algebraic multigrid. With the term, a box has the 5- or 7-point
/// stencil. A larger auxiliary matrix only shortens the correction, which is always safe.
SparseMatrix vertex_matrix(const ReducedData &data, const VertexNumbering &numbering);
} // namespace wgmg::internal
