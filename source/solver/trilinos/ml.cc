#include "solver/matrix_solver.h"
#include "solver/smoothers/sweeps.h"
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
  MlSolver(const SparseMatrix &matrix, const std::string &settings_file, const bool own_sweeps)
      : epetra(matrix), scaled_b(matrix.n_rows())
  {
    Teuchos::ParameterList settings = default_settings();
    if (own_sweeps)
      settings.set("smoother: type (level 0)", "do-nothing");
    if (!settings_file.empty()) {
      const Teuchos::ParameterList own =
          read_settings_file(settings_file, "ML", matrix.indices.communicator());
      validate(own, settings_file);
      settings.setParameters(own);
    }
    cycle = std::make_unique<ML_Epetra::MultiLevelPreconditioner>(*epetra.matrix, settings);
    if (!cycle->IsPreconditionerComputed())
      throw std::runtime_error("ML could not build its levels.");
    if (ML *levels = const_cast<ML *>(cycle->GetML());
        own_sweeps && levels->ML_num_actual_levels > 1) {
      sweeps = sweep_across_ranks(matrix, make_sliced_sweeps);
      for (const int side : {ML_PRESMOOTHER, ML_POSTSMOOTHER})
        ML_Set_Smoother(levels, 0, side, this, smooth, nullptr);
    }
  }

  void apply(double *x, const double *b) const override
  {
    for (std::size_t i = 0; i < scaled_b.size(); ++i)
      scaled_b[i] = epetra.scale * b[i];
    finest_b = b;
    const Epetra_Vector source(View, epetra.rows, scaled_b.data());
    Epetra_Vector result(View, epetra.rows, x);
    if (cycle->ApplyInverse(source, result) != 0)
      throw std::runtime_error("ML's cycle failed.");
  }

private:
  /// On the finest level, ML's right-hand side is always `scaled_b`.
  static int smooth(ML_Smoother *smoother, int /*n*/, double *x, int /*n*/, double * /*b*/)
  {
    const auto &solver = *static_cast<const MlSolver *>(smoother->smoother->data);
    if (smoother->init_guess == ML_ZERO)
      solver.sweeps->from_zero(x, nullptr, solver.finest_b);
    else
      solver.sweeps->improve(x, solver.finest_b);
    return 0;
  }

  EpetraMatrix epetra;
  std::unique_ptr<ML_Epetra::MultiLevelPreconditioner> cycle;
  std::unique_ptr<const Sweeps> sweeps;
  mutable Array<double> scaled_b;
  mutable const double *finest_b = nullptr;
};
} // namespace

std::unique_ptr<MatrixSolver> make_ml(const SparseMatrix &matrix, const std::string &settings_file)
{
  return std::make_unique<MlSolver>(matrix, settings_file, false);
}

std::unique_ptr<MatrixSolver> make_ml_with_own_sweeps(const SparseMatrix &matrix)
{
  return std::make_unique<MlSolver>(matrix, "", true);
}
} // namespace wgmg::internal
