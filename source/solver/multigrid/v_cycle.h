#pragma once

#include "solver/matrix_solver.h"
#include "solver/multigrid/prolongation.h"

namespace wgmg::internal
{
struct CycleSettings
{
  /// Gives the next coarser level.
  std::function<Prolongation(const SparseMatrix &)> coarsen;

  /// Makes the solver of the coarsest level.
  std::function<std::unique_ptr<MatrixSolver>(const SparseMatrix &)> solve_coarsest;

  /// Coarsening ends at so many unknowns, or where it stalls.
  GlobalIndex coarsest_size = 0;

  /// Whether to smooth only corrections in single precision: see GaussSeidel::smooth().
  bool high_contrast = false;
};

/// One V-cycle with Galerkin matrices and symmetric Gauss-Seidel. The matrix must outlive it.
/// Collective.
std::unique_ptr<MatrixSolver> make_v_cycle(const SparseMatrix &matrix,
                                           const CycleSettings &settings);
} // namespace wgmg::internal
