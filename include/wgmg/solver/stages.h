#pragma once

#include <wgmg/solver/smoother.h>

namespace wgmg
{
/// A relaxation that a cycle makes between its smoother and its correction, for errors that
/// neither of them reaches.
class Stage
{
public:
  virtual ~Stage() = default;

  /// x += M residual, before the correction. It keeps `residual` at b - A x.
  virtual void forward(Vector &x, Vector &residual) const = 0;

  /// x += M^T (b - A x), after the correction.
  virtual void backward(Vector &x, const Vector &b) const = 0;
};

/// Any smoother, followed by the stages that a plan calls for: its patch of difficult cells, its
/// slivers and its Jacobi step. The result is a smoother again.
class StagedSmoother : public Smoother
{
public:
  /// `first` must outlive this. Collective.
  StagedSmoother(const ReducedOperator &matrix, const Smoother &first, const SolverPlan &plan);
  StagedSmoother(const ReducedOperator &, const Smoother &&, const SolverPlan &) = delete;

  /// The same, as the owner of `first`.
  StagedSmoother(const ReducedOperator &matrix, std::unique_ptr<const Smoother> first,
                 const SolverPlan &plan)
      : StagedSmoother(matrix, *first, plan)
  {
    owned = std::move(first);
  }

  /// Appends a stage of one's own.
  void add(std::unique_ptr<const Stage> stage) { stages.push_back(std::move(stage)); }

  /// All stages, forward and then backward.
  void vmult(Vector &x, const Vector &b) const override;
  void pre_smooth(Vector &x, Vector &residual, const Vector &b) const override;
  void post_smooth(Vector &x, const Vector &b) const override;

private:
  void forward(Vector &x, Vector &residual, const Vector &b) const;
  void backward(Vector &x, const Vector &b) const;

  const Smoother &first;
  std::unique_ptr<const Smoother> owned;
  std::vector<std::unique_ptr<const Stage>> stages;
  std::unique_ptr<const Operator> inverse_diagonal;
  const unsigned int n_steps;
  const double jacobi_weight;
  const bool smooths_corrections;
  mutable Vector scratch, step, defect;
};
} // namespace wgmg
