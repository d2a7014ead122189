#include "solver/direct/factorization.h"
#include "solver/trilinos/epetra_matrix.h"

#include <Amesos.h>
#include <Amesos_BaseSolver.h>
#include <Epetra_LinearProblem.h>

namespace wgmg::internal
{
namespace
{
class DirectSolver : public MatrixSolver
{
public:
  explicit DirectSolver(const SparseMatrix &matrix)
      : epetra(matrix), result(epetra.rows), source(epetra.rows),
        problem(epetra.matrix.get(), &result, &source)
  {
    solver.reset(Amesos().Create("Amesos_Klu", problem));
    check(solver->SymbolicFactorization());
    check(solver->NumericFactorization());
  }

  void apply(double *x, const double *b) const override
  {
    const int n = source.MyLength();
    std::transform(b, b + n, source.Values(), [&](const double v) { return epetra.scale * v; });
    check(solver->Solve());
    std::copy_n(result.Values(), n, x);
  }

private:
  void check(const int own_code) const
  {
    if (const int code = int(Communicator(epetra.comm.Comm()).min(own_code)); code != 0)
      throw std::runtime_error(code == NumericallySingularMatrixError ||
                                       code == StructurallySingularMatrixError
                                   ? singular_matrix_message
                                   : "the direct solver has run out of memory.");
  }

  EpetraMatrix epetra;
  mutable Epetra_Vector result, source;
  Epetra_LinearProblem problem;
  std::unique_ptr<Amesos_BaseSolver> solver;
};
} // namespace

std::unique_ptr<MatrixSolver> make_klu(const SparseMatrix &matrix)
{
  return std::make_unique<DirectSolver>(matrix);
}
} // namespace wgmg::internal
