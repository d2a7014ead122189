#pragma once

#include "base/sparse_matrix.h"

#include <functional>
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
  bool reached_goal = false;

  double seconds() const { return setup_seconds + solve_seconds; }
};

/// The owned rows of a system, and when a solver may stop.
struct Task
{
  internal::SparseMatrix matrix;
  std::vector<double> b;
  unsigned int block_size = 1;

  /// Of the relative residual, unless there is `is_accurate`, which the clock does not count.
  double tolerance = 0;
  std::function<bool(const double *x)> is_accurate;
};

/// Solves with hypre's CG and BoomerAMG at each of several settings, the fastest `repeats` times. A
/// setting is given up once it is behind the best. Handing over the matrix is not timed.
/// Collective.
std::vector<Result> run_boomer_amg(const Task &task, int repeats);
} // namespace wgmg::benchmarks
