#include <wgmg/base/errors.h>
#include <wgmg/solver/chebyshev.h>
#include <wgmg/solver/jacobi.h>
#include <wgmg/solver/solver_settings.h>

#include "base/vectors.h"
#include "solver/choices.h"
#include "solver/footprint.h"
#include "solver/smoothers/sweep_smoother.h"
#include <wgmg/solver/stages.h>

namespace wgmg
{
namespace
{
/// product = b - product, compiled for this processor.
void subtract_from(const Vector &b, Vector &product)
{
  std::transform(b.begin(), b.end(), product.begin(), product.begin(), std::minus<>());
}

template <typename Type>
std::unique_ptr<Smoother> make(const ReducedOperator &matrix, const SolverPlan &plan)
{
  if constexpr (std::is_constructible_v<Type, const ReducedOperator &, const SolverPlan &>)
    return std::make_unique<Type>(matrix, plan);
  else
    return std::make_unique<Type>(matrix);
}

std::unique_ptr<Smoother> make_chebyshev(const ReducedOperator &matrix, const SolverPlan & /*plan*/)
{
  return std::make_unique<Chebyshev>(matrix, 2);
}

struct SmootherChoice
{
  const char *name;
  std::unique_ptr<Smoother> (*make)(const ReducedOperator &, const SolverPlan &);
  double bytes = 0; ///< that it keeps for each entry of a cell's matrix
};

constexpr std::array smoothers = {
    SmootherChoice{"Gauss-Seidel", make<internal::SweepSmoother>, 5},
    SmootherChoice{"lines", make<internal::SweepSmoother>, 20},
    SmootherChoice{"local lines", make<internal::SweepSmoother>, 12},
    SmootherChoice{"local direct", make<internal::SweepSmoother>, 80},
    SmootherChoice{"Jacobi", make<Jacobi>},
    SmootherChoice{"Chebyshev", make_chebyshev},
};
} // namespace

std::vector<std::string> smoother_names()
{
  return internal::names_of(smoothers);
}

double internal::smoother_bytes(const SolverPlan &plan, const Footprint &cell)
{
  if (plan.is_self_contained())
    return 0;
  const SmootherChoice &choice =
      plan.smoother == "auto" ? smoothers[0] : choose(smoothers, plan.smoother, "smoother");
  constexpr double moved_rows = 12; // lines that change ranks take a copy of them
  return (choice.bytes + (cell.has_several_ranks && sweeps_by_lines(plan) ? moved_rows : 0)) *
         cell.unknowns * cell.unknowns;
}

std::unique_ptr<Smoother> make_smoother(const SolverPlan &plan, const ReducedOperator &matrix)
{
  if (plan.is_self_contained() || plan.smoother == "auto")
    return make_smoother("auto", matrix);
  return std::make_unique<StagedSmoother>(
      matrix, internal::choose(smoothers, plan.smoother, "smoother").make(matrix, plan), plan);
}

std::unique_ptr<Smoother> make_smoother(const std::string &name, const ReducedOperator &matrix)
{
  return make_smoother(internal::plan_smoother(matrix, name), matrix);
}

std::string automatic_smoother(const ReducedOperator &matrix)
{
  return internal::plan_smoother(matrix, "auto").smoother;
}

void Smoother::smooth_from_zero(Vector &x, Vector &residual, const Vector &b) const
{
  vmult(x, b);
  matrix.vmult(residual, x);
  subtract_from(b, residual);
}

void Smoother::smooth(Vector &x, const Vector &b) const
{
  correct(x, b, [this](Vector &dst, const Vector &src) { vmult(dst, src); });
}

void Smoother::correct(Vector &x, const Vector &b,
                       const std::function<void(Vector &, const Vector &)> &solve) const
{
  if (defect.size() != b.size()) {
    internal::reinit_like(defect, b);
    internal::reinit_like(update, b);
  }
  matrix.vmult(defect, x);
  subtract_from(b, defect);
  solve(update, defect);
  std::transform(x.begin(), x.end(), update.begin(), x.begin(), std::plus<>());
}
} // namespace wgmg
