#pragma once

#include <wgmg/solver/solver_plan.h>

#include <string>

namespace wgmg
{
/// A symmetric approximate inverse R of the reduced matrix A, which damps the errors that change
/// from face to face. The eigenvalues of RA must lie between 0 and 2: then every preconditioner
/// built with it is positive definite.
///
/// A new smoother needs only vmult(). It may override the others where it has a shortcut.
class Smoother : public Operator
{
public:
  /// `matrix` must outlive the smoother.
  explicit Smoother(const ReducedOperator &matrix) : matrix(matrix) {}

  /// x = R b, and residual = b - A x.
  virtual void smooth_from_zero(Vector &x, Vector &residual, const Vector &b) const;

  /// x += R (b - A x).
  virtual void smooth(Vector &x, const Vector &b) const;

  /// What a cycle calls before and after its correction: the two above, unless a smoother has a
  /// quicker S to put in place of R in the first, and S^T in the second. The first may then add
  /// M residual to x, with a positive semidefinite M, which so joins the correction.
  virtual void pre_smooth(Vector &x, Vector &residual, const Vector &b) const
  {
    smooth_from_zero(x, residual, b);
  }
  virtual void post_smooth(Vector &x, const Vector &b) const { smooth(x, b); }

protected:
  /// x += update, which `solve(update, b - A x)` sets.
  void correct(Vector &x, const Vector &b,
               const std::function<void(Vector &, const Vector &)> &solve) const;

  const ReducedOperator &matrix;

private:
  mutable Vector defect, update;
};

/// The name that `auto` stands for on this matrix, with the split auxiliary space. Collective.
std::string automatic_smoother(const ReducedOperator &matrix);

/// The smoother of one of the smoother_names(). Collective.
std::unique_ptr<Smoother> make_smoother(const std::string &name, const ReducedOperator &matrix);
/// The plan's smoother within the plan's stages, which is the quickest form for a cycle. If the
/// plan has none, it is the automatic one.
std::unique_ptr<Smoother> make_smoother(const SolverPlan &plan, const ReducedOperator &matrix);
} // namespace wgmg
