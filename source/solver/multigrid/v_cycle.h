#pragma once

#include <wgmg/solver/solver_plan.h>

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

  Precision precision = Precision::single;

  /// Whether to sweep only forward before the coarse correction and only backward after it.
  bool one_way = false;
};

/// One V-cycle with Galerkin matrices and Gauss-Seidel sweeps. The matrix must outlive it.
/// Collective.
std::unique_ptr<MatrixSolver> make_v_cycle(const SparseMatrix &matrix,
                                           const CycleSettings &settings);
} // namespace wgmg::internal
