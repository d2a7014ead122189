#include "solver/auxiliary/geometric.h"

#include "solver/smoothers/sweeps.h"

namespace wgmg::internal
{
namespace
{
/// Up to so many unknowns, a factorization costs less than further levels.
constexpr GlobalIndex direct_size = 1000;

/// The levels together have at most so many times the unknowns of the finest.
constexpr GlobalIndex largest_complexity = 4;

class Level
{
public:
  Level(const SparseMatrix &matrix, Coarsening &&coarsening)
      : p(std::move(coarsening)), coarse_x(p.coarse.n_local()), coarse_b(p.coarse.n_local()),
        sweeps(matrix, make_sliced_sweeps), residual(matrix.n_rows())
  {
  }

  /// Smooths, and leaves the restricted residual in `coarse_b`.
  void descend(double *x, const double *b)
  {
    sweeps.from_zero(x, residual.data(), b);
    std::fill(coarse_b.begin(), coarse_b.end(), 0.0);
    for (std::size_t i = 0; i < residual.size(); ++i)
      for (Index k = p.start[i]; k < p.start[i + 1]; ++k)
        coarse_b[p.columns[k]] += p.weights[i] * residual[i];
    p.coarse.add_to_owners(coarse_b.data());
  }

  /// Adds the correction in `coarse_x`, and smooths.
  void ascend(double *x, const double *b)
  {
    p.coarse.update_ghosts(coarse_x.data());
    for (std::size_t i = 0; i < residual.size(); ++i) {
      double sum = 0;
      for (Index k = p.start[i]; k < p.start[i + 1]; ++k)
        sum += coarse_x[p.columns[k]];
      x[i] += p.weights[i] * sum;
    }
    sweeps.improve(x, b);
  }

  const Coarsening p;
  Array<double> coarse_x, coarse_b;

private:
  const Sweeps sweeps;
  Array<double> residual;
};

class GeometricCycle : public MatrixSolver
{
public:
  GeometricCycle(const SparseMatrix &finest, Parents parents, const std::string &settings_file)
  {
    const SparseMatrix *matrix = &finest;
    SparseMatrix coarse_matrix;
    GlobalIndex total = 0;
    while (matrix->indices.n_global() > direct_size) {
      total += matrix->indices.n_global();
      Coarsening coarsening(matrix->indices, parents);
      const GlobalIndex n_coarse = coarsening.coarse.n_global();
      if (n_coarse == matrix->indices.n_global() || n_coarse == 0 ||
          total + n_coarse > largest_complexity * finest.indices.n_global())
        break;
      SparseMatrix product = coarsening.galerkin_product(*matrix);
      levels.push_back(std::make_unique<Level>(*matrix, std::move(coarsening)));
      coarse_matrix = std::move(product);
      matrix = &coarse_matrix;
    }
    coarsest = matrix->indices.n_global() <= direct_size ? make_direct(*matrix)
                                                         : make_ml(*matrix, settings_file);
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

  std::vector<std::unique_ptr<Level>> levels;
  std::unique_ptr<MatrixSolver> coarsest;
};
} // namespace

std::unique_ptr<MatrixSolver> make_geometric(const SparseMatrix &matrix, Parents parents,
                                             const std::string &settings_file)
{
  return std::make_unique<GeometricCycle>(matrix, std::move(parents), settings_file);
}
} // namespace wgmg::internal
