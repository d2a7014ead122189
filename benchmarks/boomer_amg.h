#pragma once

#include "base/sparse_matrix.h"

#include <string>

namespace wgmg::benchmarks
{
/// What one solver achieved on one system.
struct Result
{
  std::string solver;
  unsigned int steps = 0;
  double setup_seconds = 0;
  double solve_seconds = 0;
  double residual = 0; ///< computed anew after the last step

  double seconds() const { return setup_seconds + solve_seconds; }
};

/// Solves with hypre's CG and BoomerAMG at each of several settings, the fastest `repeats` times.
/// Handing over the matrix is not timed. For one rank.
std::vector<Result> run_boomer_amg(const internal::SparseMatrix &matrix,
                                   const std::vector<double> &b, double tolerance, int repeats);
} // namespace wgmg::benchmarks
