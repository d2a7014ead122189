#pragma once

#include "solver/matrix_solver.h"

namespace wgmg::internal
{
/// A sparse Cholesky factorization that tells its cost before it is made.
class Factorization : public MatrixSolver
{
public:
  /// Makes the factors, which apply() needs. It throws std::runtime_error with the cause.
  /// Collective.
  virtual void factor() = 0;

  // From the symbolic analysis, for all ranks together:
  double operations = 0; ///< in floating point
  double entries = 0;    ///< of the factor
  double bytes = 0;
};

inline constexpr const char *singular_matrix_message =
    "the matrix is singular in double precision, so it cannot be factored. Lower the contrast of "
    "the "
    "coefficient, or the aspect ratio of the cells.";

/// MUMPS's symbolic analysis of a matrix, or null in a build without MUMPS. Collective.
std::unique_ptr<Factorization> analyse(const SparseMatrix &matrix);

/// Amesos's KLU, which has the least overhead.
std::unique_ptr<MatrixSolver> make_klu(const SparseMatrix &matrix);
} // namespace wgmg::internal
