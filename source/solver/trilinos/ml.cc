#include "solver/matrix_solver.h"
#include "solver/trilinos/epetra_matrix.h"
#include "solver/trilinos/settings_file.h"

#include <ml_MultiLevelPreconditioner.h>
#include <ml_ValidateParameters.h>
#include <ml_epetra_utils.h>

namespace wgmg::internal
{
namespace
{
Teuchos::ParameterList default_settings()
{
  Teuchos::ParameterList list;
  ML_Epetra::SetDefaults("SA", list);
  list.set("ML output", 0);
  list.set("max levels", 20);
  // The steps of a V-cycle of smoothed aggregation would grow with the levels.
  list.set("prec type", "MGW");
  list.set("aggregation: type", "Uncoupled");
  // Without a threshold, aggregates would cross the jumps of the coefficient.
  list.set("aggregation: threshold", 0.04);
  list.set("eigen-analysis: type", "cg");
  list.set("smoother: type", "symmetric Gauss-Seidel");
  list.set("smoother: sweeps", 1);
  list.set("smoother: damping factor", 1.0);
  list.set("smoother: use l1 Gauss-Seidel", true);
  list.set("coarse: type", "Amesos-KLU");
  list.set("coarse: max size", 1000);
  return list;
}

/// ML ends the process on a name that it does not know, so this checks them first.
void validate(const Teuchos::ParameterList &settings, const std::string &path)
{
  Teuchos::ParameterList by_level;
  ML_CreateSublists(settings, by_level);
  const std::unique_ptr<Teuchos::ParameterList> valid(ML_Epetra::GetValidMLPParameters());
  Teuchos::ParameterList plain;
  for (const auto &entry : by_level)
    if (!entry.second.isList())
      plain.setEntry(entry.first, entry.second);
  try {
    plain.validateParameters(*valid, 0);
    if (!ML_Epetra::ValidateMLPParameters(by_level, 5))
      throw std::invalid_argument("a setting for one level is not valid.");
  } catch (const std::exception &error) {
    throw settings_error(path, "ML", error);
  }
}

class MlSolver : public MatrixSolver
{
public:
  MlSolver(const SparseMatrix &matrix, const std::string &settings_file) : epetra(matrix)
  {
    Teuchos::ParameterList settings = default_settings();
    if (!settings_file.empty()) {
      const Teuchos::ParameterList own =
          read_settings_file(settings_file, "ML", matrix.indices.communicator());
      validate(own, settings_file);
      settings.setParameters(own);
    }
    cycle = std::make_unique<ML_Epetra::MultiLevelPreconditioner>(*epetra.matrix, settings);
    if (!cycle->IsPreconditionerComputed())
      throw std::runtime_error("ML could not build its levels.");
  }

  void apply(double *x, const double *b) const override
  {
    const Epetra_Vector source(View, epetra.rows, const_cast<double *>(b));
    Epetra_Vector result(View, epetra.rows, x);
    if (cycle->ApplyInverse(source, result) != 0)
      throw std::runtime_error("ML's cycle failed.");
    result.Scale(epetra.scale);
  }

private:
  EpetraMatrix epetra;
  std::unique_ptr<ML_Epetra::MultiLevelPreconditioner> cycle;
};
} // namespace

std::unique_ptr<MatrixSolver> make_ml(const SparseMatrix &matrix, const std::string &settings_file)
{
  return std::make_unique<MlSolver>(matrix, settings_file);
}
} // namespace wgmg::internal
