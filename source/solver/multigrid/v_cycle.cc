#include "solver/multigrid/v_cycle.h"

#include "solver/smoothers/sweeps.h"

#include <deque>

namespace wgmg::internal
{
namespace
{
/// The levels together have at most so many times the unknowns of the finest.
constexpr GlobalIndex largest_complexity = 4;

class Level
{
public:
  /// If the level keeps_matrix(), the matrix must outlive it.
  Level(const SparseMatrix &matrix, Prolongation &&prolongation, const CycleSettings &settings)
      : p(std::move(prolongation)), coarse_x(p.coarse.n_local() + 1, 0.0), coarse_b(coarse_x),
        matrix(keeps_matrix(settings) ? &matrix : nullptr), residual(matrix.n_rows()),
        scratch(keeps_matrix(settings) ? matrix.indices.n_local() : 0)
  {
    if (settings.precision == Precision::full)
      sweeps = sweep_across_ranks(matrix, make_line_sweeps);
    else
      sweeps = sweep_across_ranks(matrix, make_sliced_sweeps, {}, 1,
                                  settings.one_way ? make_one_way_sweeps : nullptr);
  }

  static bool keeps_matrix(const CycleSettings &settings)
  {
    return settings.precision == Precision::mixed && !settings.one_way;
  }

  /// Smooths, and leaves the restricted residual in `coarse_b`.
  void descend(double *x, const double *b)
  {
    sweeps->from_zero(x, residual.data(), b);
    std::fill(coarse_b.begin(), coarse_b.end(), 0.0);
    p.add_transposed_product(coarse_b.data(), residual.data());
    p.coarse.add_to_owners(coarse_b.data());
  }

  /// Adds the correction in `coarse_x`, and smooths.
  void ascend(double *x, const double *b)
  {
    p.coarse.update_ghosts(coarse_x.data());
    p.add_product(x, coarse_x.data());
    if (matrix != nullptr)
      smooth_correction(x, b);
    else
      sweeps->improve(x, b);
  }

  const Prolongation p;
  Array<double> coarse_x, coarse_b;

private:
  void smooth_correction(double *x, const double *b)
  {
    std::copy_n(x, residual.size(), scratch.begin());
    matrix->indices.update_ghosts(scratch.data());
    for (std::size_t i = 0; i < residual.size(); ++i)
      residual[i] = b[i] - matrix->row_times(i, scratch.data());
    std::fill(scratch.begin(), scratch.end(), 0.0);
    sweeps->improve(scratch.data(), residual.data());
    std::transform(x, x + residual.size(), scratch.begin(), x, std::plus<>());
  }

  const SparseMatrix *matrix;
  std::unique_ptr<const Sweeps> sweeps;
  Array<double> residual, scratch;
};

class VCycle : public MatrixSolver
{
public:
  VCycle(const SparseMatrix &finest, const CycleSettings &settings)
  {
    const SparseMatrix *matrix = &finest;
    GlobalIndex total = 0;
    while (matrix->indices.n_global() > settings.coarsest_size) {
      total += matrix->indices.n_global();
      Prolongation p = settings.coarsen(*matrix);
      const GlobalIndex n_coarse = p.coarse.n_global();
      if (n_coarse == matrix->indices.n_global() || n_coarse == 0 ||
          total + n_coarse > largest_complexity * finest.indices.n_global())
        break;
      coarse_matrices.push_back(p.galerkin_product(*matrix));
      levels.push_back(std::make_unique<Level>(*matrix, std::move(p), settings));
      if (!Level::keeps_matrix(settings) && coarse_matrices.size() > 1)
        coarse_matrices.pop_front();
      matrix = &coarse_matrices.back();
    }
    coarsest = settings.solve_coarsest(*matrix);
  }

  void apply(double *x, const double *b) const override { cycle(0, x, b); }

private:
  void cycle(const std::size_t depth, double *x, const double *b) const
  {
    if (depth == levels.size()) {
      coarsest->apply(x, b);
      return;
    }
    Level &level = *levels[depth];
    level.descend(x, b);
    cycle(depth + 1, level.coarse_x.data(), level.coarse_b.data());
    level.ascend(x, b);
  }

  std::deque<SparseMatrix> coarse_matrices;
  std::vector<std::unique_ptr<Level>> levels;
  std::unique_ptr<MatrixSolver> coarsest;
};
} // namespace

std::unique_ptr<MatrixSolver> make_v_cycle(const SparseMatrix &matrix,
                                           const CycleSettings &settings)
{
  return std::make_unique<VCycle>(matrix, settings);
}
} // namespace wgmg::internal
