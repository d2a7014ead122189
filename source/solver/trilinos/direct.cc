#include "solver/matrix_solver.h"
#include "solver/trilinos/epetra_matrix.h"

#include <Amesos.h>
#include <Amesos_BaseSolver.h>
#include <Epetra_LinearProblem.h>
#include <Teuchos_ParameterList.hpp>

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
    // KLU has the least overhead, and MUMPS is far faster on all but small matrices.
    Amesos factory;
    const bool use_mumps = matrix.indices.n_global() > 3000 && factory.Query("Amesos_Mumps");
    solver.reset(factory.Create(use_mumps ? "Amesos_Mumps" : "Amesos_Klu", problem));
    Teuchos::ParameterList settings;
    settings.set("MaxProcs", -3);                    // all ranks
    settings.sublist("mumps").set("ICNTL(14)", 100); // per cent of spare work space
    solver->SetParameters(settings);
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
  void check(const int code) const
  {
    if (Communicator(epetra.comm.Comm()).any(code != 0))
      throw std::runtime_error("the direct solver failed, most likely for lack of memory.");
  }

  EpetraMatrix epetra;
  mutable Epetra_Vector result, source;
  Epetra_LinearProblem problem;
  std::unique_ptr<Amesos_BaseSolver> solver;
};
} // namespace

std::unique_ptr<MatrixSolver> make_direct(const SparseMatrix &matrix)
{
  return std::make_unique<DirectSolver>(matrix);
}
} // namespace wgmg::internal
