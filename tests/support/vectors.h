#pragma once

#include <wgmg/solver/solve.h>
#include <wgmg/solver/system_preconditioner.h>

#include "solver/krylov.h"

#include <gtest/gtest.h>

namespace wgmg::test
{
/// A seeded random vector of a system, outside the kernel of its matrix.
inline Vector random_vector(const LinearSystem &system, const int seed)
{
  Vector vector(system.rhs());
  internal::fill_with_noise(vector);
  for (double &value : vector)
    value = std::sin(100 * (seed + 1) * value);
  system.remove_kernel(vector);
  return vector;
}

inline Vector product(const Operator &matrix, const Vector &vector)
{
  Vector result(vector);
  matrix.vmult(result, vector);
  return result;
}

/// |a - b| / |b|.
inline double distance(Vector a, const Vector &b)
{
  a -= b;
  return a.l2_norm() / b.l2_norm();
}

/// The solution, to nearly all digits.
inline Solution solve_closely(const LinearSystem &system)
{
  SolverSettings settings;
  settings.tolerance = 1e-13;
  Vector x;
  EXPECT_TRUE(solve(system, SystemPreconditioner(system, settings), x, settings).converged);
  return system.solution(x);
}
} // namespace wgmg::test
