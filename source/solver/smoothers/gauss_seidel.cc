#include "solver/choices.h"
#include "solver/smoothers/sweep_smoother.h"
#include <wgmg/solver/gauss_seidel.h>
#include <wgmg/solver/stages.h>

namespace wgmg
{
GaussSeidel::GaussSeidel(const ReducedOperator &matrix) : GaussSeidel(matrix, false) {}

GaussSeidel::GaussSeidel(const ReducedOperator &matrix, const bool by_lines)
    : GaussSeidel(matrix, internal::plan_smoother(matrix, by_lines ? "lines" : "Gauss-Seidel"))
{
}

GaussSeidel::GaussSeidel(const ReducedOperator &matrix, const SolverPlan &plan)
    : Smoother(matrix), sweeps(std::make_unique<StagedSmoother>(
                            matrix, std::make_unique<internal::SweepSmoother>(matrix, plan), plan))
{
}

GaussSeidel::~GaussSeidel() = default;

void GaussSeidel::vmult(Vector &x, const Vector &b) const
{
  sweeps->vmult(x, b);
}

// These two do not go through the virtual vmult(), which a derived class may build from them.
void GaussSeidel::smooth_from_zero(Vector &x, Vector &residual, const Vector &b) const
{
  sweeps->smooth_from_zero(x, residual, b);
}

void GaussSeidel::smooth(Vector &x, const Vector &b) const
{
  sweeps->smooth(x, b);
}
} // namespace wgmg
