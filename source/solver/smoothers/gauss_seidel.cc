#include <wgmg/solver/gauss_seidel.h>

#include "operators/face_rows.h"
#include "solver/choices.h"
#include "solver/smoothers/cell_relaxation.h"
#include "solver/smoothers/sweeps.h"

#include <typeinfo>

namespace wgmg
{
using namespace internal;

namespace
{
/// For each owned face, whether it belongs to a marked cell of any rank. Collective.
std::vector<bool> faces_of_cells(const CellTable &table, const std::vector<bool> &marked)
{
  AssertDimension(marked.size(), table.n_cells);
  Array<double> counts(table.n_faces, 0.0);
  for (Index cell = 0; cell < table.n_cells; ++cell)
    for (unsigned int side = 0; side < table.reference.n_faces() && marked[cell]; ++side)
      table.for_each_face(cell, side, [&](const Index face, FaceLink) { ++counts[face]; });
  table.free_faces.add_to_owners(counts.data());
  return {counts.begin(), counts.begin() + table.free_faces.n_owned()};
}
} // namespace

GaussSeidel::GaussSeidel(const ReducedOperator &matrix) : GaussSeidel(matrix, false) {}

GaussSeidel::GaussSeidel(const ReducedOperator &matrix, const bool by_lines)
    : GaussSeidel(matrix, plan_smoother(matrix, by_lines ? "lines" : "Gauss-Seidel"))
{
}

GaussSeidel::GaussSeidel(const ReducedOperator &matrix, const SolverPlan &plan) : Smoother(matrix)
{
  const FaceRows own_cells(matrix.data());
  const SummedRows rows(own_cells);
  const bool is_direct = plan.smoother == "local direct";
  const bool all_lines = plan.smoother == "lines" || plan.precision == Precision::full;
  smooths_corrections = !all_lines && plan.precision == Precision::mixed;
  if (all_lines)
    sweeps = sweep_lines_across_ranks(rows);
  else if (is_direct || plan.smoother == "local lines")
    sweeps = sweep_with_patch(rows, faces_of_cells(matrix.space().table(), plan.patch),
                              is_direct ? solve_across_ranks : sweep_lines_across_ranks);
  else
    sweeps = sweep_across_ranks(rows, make_sliced_sweeps);
  jacobi_weight = plan.jacobi_weight;
  if (plan.slivers)
    cells = std::make_unique<CellRelaxation>(matrix.space().table(), *plan.slivers, rows);
}

GaussSeidel::~GaussSeidel() = default;

void GaussSeidel::vmult(Vector &x, const Vector &b) const
{
  AssertDimension(x.size(), matrix.m());
  AssertDimension(b.size(), matrix.m());
  sweeps->apply(x.begin(), b.begin());
}

// These two do not go through the virtual vmult(), which a derived class may build from them.
void GaussSeidel::smooth_from_zero(Vector &x, Vector &residual, const Vector &b) const
{
  GaussSeidel::vmult(x, b);
  matrix.vmult(residual, x);
  residual.sadd(-1, 1, b);
}

void GaussSeidel::smooth(Vector &x, const Vector &b) const
{
  correct(x, b, [&](Vector &update, const Vector &defect) { GaussSeidel::vmult(update, defect); });
}

/// A derived class may have its own smooth() or smooth_from_zero(), which a cycle must then call.
bool GaussSeidel::may_take_shortcuts() const
{
  return typeid(*this) == typeid(GaussSeidel) || typeid(*this) == typeid(LineGaussSeidel);
}

void GaussSeidel::pre_smooth(Vector &x, Vector &residual, const Vector &b) const
{
  AssertDimension(x.size(), matrix.m());
  AssertDimension(b.size(), matrix.m());
  AssertDimension(residual.size(), matrix.m());
  if (!may_take_shortcuts()) {
    smooth_from_zero(x, residual, b);
    return;
  }
  sweeps->from_zero(x.begin(), residual.begin(), b.begin());
  if (cells)
    cells->forward(x.begin(), residual.begin());
  if (jacobi_weight > 0)
    sweeps->add_jacobi_step(x.begin(), jacobi_weight, residual.begin());
}

void GaussSeidel::post_smooth(Vector &x, const Vector &b) const
{
  AssertDimension(x.size(), matrix.m());
  AssertDimension(b.size(), matrix.m());
  const auto improve = [&](Vector &guess, const Vector &rhs) {
    if (cells)
      cells->backward(guess.begin(), rhs.begin());
    sweeps->improve(guess.begin(), rhs.begin());
  };
  if (!may_take_shortcuts())
    smooth(x, b);
  // At high contrast x is huge and flat where the coefficient is high. Rounding it to single
  // precision would cause a residual far larger than b, which costs steps.
  else if (smooths_corrections)
    correct(x, b, [&](Vector &update, const Vector &defect) {
      std::fill(update.begin(), update.end(), 0.0);
      improve(update, defect);
    });
  else
    improve(x, b);
}
} // namespace wgmg
