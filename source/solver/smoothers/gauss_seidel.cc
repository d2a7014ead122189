#include <wgmg/solver/gauss_seidel.h>

#include "operators/face_rows.h"
#include "solver/difficulty.h"
#include "solver/smoothers/sweeps.h"

namespace wgmg
{
using namespace internal;

GaussSeidel::GaussSeidel(const ReducedOperator &matrix) : GaussSeidel(matrix, false) {}

GaussSeidel::GaussSeidel(const ReducedOperator &matrix, const bool by_lines)
    : Smoother(matrix), smooths_corrections(!by_lines && has_high_contrast(matrix.data()))
{
  const FaceRows own_cells(matrix.data());
  const SummedRows rows(own_cells);
  sweeps = by_lines ? sweep_lines_across_ranks(rows) : sweep_across_ranks(rows, make_sliced_sweeps);
}

GaussSeidel::~GaussSeidel() = default;

void GaussSeidel::vmult(Vector &x, const Vector &b) const
{
  sweeps->from_zero(x.begin(), nullptr, b.begin());
}

void GaussSeidel::smooth_from_zero(Vector &x, Vector &residual, const Vector &b) const
{
  sweeps->from_zero(x.begin(), residual.begin(), b.begin());
}

void GaussSeidel::smooth(Vector &x, const Vector &b) const
{
  // At high contrast x is huge and flat where the coefficient is high. Rounding it to single
  // precision would cause a residual far larger than b, which costs steps.
  if (smooths_corrections)
    Smoother::smooth(x, b);
  else
    sweeps->improve(x.begin(), b.begin());
}
} // namespace wgmg
