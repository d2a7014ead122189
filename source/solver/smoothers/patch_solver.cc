#include "solver/matrix_solver.h"
#include "solver/smoothers/sweeps.h"

namespace wgmg::internal
{
namespace
{
class PatchSolver : public Sweeps
{
public:
  explicit PatchSolver(const RowSource &rows)
  {
    const IndexMap &blocks = rows.map();
    const std::size_t n = rows.block_size();
    SparseMatrix matrix;
    matrix.indices = IndexMap(blocks.communicator(), Index(blocks.n_owned() * n));
    for (std::size_t i = blocks.n_owned() * n; i < blocks.n_local() * n; ++i)
      matrix.indices.include(blocks.global(Index(i / n)) * n + i % n);
    matrix.indices.connect();

    RowBuilder builder(matrix, matrix.indices.n_local());
    Row row(n);
    for (Index i = 0; i < blocks.n_owned(); ++i) {
      rows.get_row(i, row);
      for (std::size_t a = 0; a < n; ++a) {
        for (std::size_t k = 0; k < row.size(); ++k)
          for (std::size_t b = 0; b < n; ++b)
            builder.add(Index(row.column(k) * n + b), row.block(k)[a * n + b]);
        // The shift keeps a patch regular that is the whole of a pure Neumann problem.
        builder.add(Index(i * n + a), 1e-12 * row.block(0)[a * n + a]);
        builder.close_row();
      }
    }
    if (blocks.n_global() > 0)
      factors = make_direct(matrix);
  }

  void from_zero(double *x, [[maybe_unused]] double *residual, const double *b) const override
  {
    Assert(residual == nullptr, dealii::ExcNotImplemented());
    if (factors)
      factors->apply(x, b);
  }

  void improve(double * /*x*/, const double * /*b*/) const override
  {
    AssertThrow(false, dealii::ExcNotImplemented());
  }

private:
  std::unique_ptr<MatrixSolver> factors;
};
} // namespace

std::unique_ptr<Sweeps> solve_across_ranks(const RowSource &rows)
{
  return std::make_unique<PatchSolver>(rows);
}
} // namespace wgmg::internal
