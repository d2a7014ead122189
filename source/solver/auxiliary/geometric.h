#pragma once

#include "solver/auxiliary/coarsening.h"
#include "solver/matrix_solver.h"

namespace wgmg::internal
{
/// One V-cycle on the refinement hierarchy, with Galerkin matrices and symmetric Gauss-Seidel. The
/// coarsest level is solved directly, or by ML with `settings_file` if it is large. Collective.
std::unique_ptr<MatrixSolver> make_geometric(const SparseMatrix &matrix, Parents parents,
                                             const std::string &settings_file);
} // namespace wgmg::internal
