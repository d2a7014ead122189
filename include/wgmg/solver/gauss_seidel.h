#pragma once

#include <wgmg/solver/smoother.h>

namespace wgmg
{
/// One forward and one backward Gauss-Seidel sweep that relax the unknowns of a face together.
/// The faces between ranks are relaxed before and after the others, in the l1 hybrid form.
///
/// It keeps a copy of the couplings in single precision, and so needs solutions whose size is
/// between about 1e-20 and 1e20. solve() rescales others.
class GaussSeidel : public Smoother
{
public:
  /// Collective.
  explicit GaussSeidel(const ReducedOperator &matrix);

  /// By faces or by lines, and with the stages of a StagedSmoother, as the plan says.
  GaussSeidel(const ReducedOperator &matrix, const SolverPlan &plan);
  ~GaussSeidel() override;

  void vmult(Vector &x, const Vector &b) const override;
  void smooth_from_zero(Vector &x, Vector &residual, const Vector &b) const override;
  void smooth(Vector &x, const Vector &b) const override;

protected:
  GaussSeidel(const ReducedOperator &matrix, bool by_lines);

private:
  std::unique_ptr<const Smoother> sweeps;
};

/// Gauss-Seidel that relaxes whole chains of strongly coupled faces together, in double precision.
/// It smooths on stretched cells, where relaxing face by face does not.
class LineGaussSeidel : public GaussSeidel
{
public:
  explicit LineGaussSeidel(const ReducedOperator &matrix) : GaussSeidel(matrix, true) {}
};
} // namespace wgmg
