#pragma once

#include "base/sparse_matrix.h"

#include <memory>
#include <string>

namespace wgmg::internal
{
/// A symmetric approximate inverse of a positive definite SparseMatrix.
class MatrixSolver
{
public:
  virtual ~MatrixSolver() = default;

  /// x = C b, on the owned entries. Collective.
  virtual void apply(double *x, const double *b) const = 0;
};

// These copy what they need of the matrix, and are collective. `settings_file` is the path of a
// Teuchos XML file, or empty.

/// One cycle of ML's smoothed aggregation.
std::unique_ptr<MatrixSolver> make_ml(const SparseMatrix &matrix, const std::string &settings_file);

/// The same, but smoothed on its finest level by our sweeps, which are three times as fast as ML's.
/// They are in single precision, and so not for a high contrast.
std::unique_ptr<MatrixSolver> make_ml_with_own_sweeps(const SparseMatrix &matrix);

/// One cycle of MueLu's.
std::unique_ptr<MatrixSolver> make_muelu(const SparseMatrix &matrix,
                                         const std::string &settings_file);

/// A sparse factorization, by KLU or MUMPS.
std::unique_ptr<MatrixSolver> make_direct(const SparseMatrix &matrix);
} // namespace wgmg::internal
