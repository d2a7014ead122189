#pragma once

#include <wgmg/solver/smoother.h>

namespace wgmg
{
namespace internal
{
class CellRelaxation;
class Sweeps;
} // namespace internal

/// One forward and one backward Gauss-Seidel sweep that relax the unknowns of a face together.
/// The faces between ranks are relaxed before and after the others, in the l1 hybrid form. In a
/// cycle, it makes both sweeps on each chunk of faces while that is in the cache.
///
/// It keeps a copy of the couplings in single precision, and so needs solutions whose size is
/// between about 1e-20 and 1e20. solve() rescales others.
class GaussSeidel : public Smoother
{
public:
  /// Collective.
  explicit GaussSeidel(const ReducedOperator &matrix);

  /// By faces, by lines, or with a patch of difficult cells, as the plan's smoother says.
  GaussSeidel(const ReducedOperator &matrix, const SolverPlan &plan);
  ~GaussSeidel() override;

  void vmult(Vector &x, const Vector &b) const override;
  void smooth_from_zero(Vector &x, Vector &residual, const Vector &b) const override;
  void smooth(Vector &x, const Vector &b) const override;
  void pre_smooth(Vector &x, Vector &residual, const Vector &b) const override;
  void post_smooth(Vector &x, const Vector &b) const override;

protected:
  GaussSeidel(const ReducedOperator &matrix, bool by_lines);

private:
  bool may_take_shortcuts() const;

  std::unique_ptr<const internal::Sweeps> sweeps;
  std::unique_ptr<const internal::CellRelaxation> cells;
  double jacobi_weight;
  bool smooths_corrections;
};

/// Gauss-Seidel that relaxes whole chains of strongly coupled faces together, in double precision.
/// It smooths on stretched cells, where relaxing face by face does not.
class LineGaussSeidel : public GaussSeidel
{
public:
  explicit LineGaussSeidel(const ReducedOperator &matrix) : GaussSeidel(matrix, true) {}
};
} // namespace wgmg
