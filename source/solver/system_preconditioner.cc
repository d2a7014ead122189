#include <wgmg/solver/preconditioners.h>
#include <wgmg/solver/system_preconditioner.h>

#include "solver/assembled_preconditioner.h"

namespace wgmg
{
using namespace internal;

SystemPreconditioner::SystemPreconditioner(const LinearSystem &system,
                                           const SolverSettings &settings,
                                           const SolverContext &context)
    : system(system)
{
  if (system.rhs().size() == 0)
    return;
  if (settings.method == Method::direct)
    composed = std::make_unique<AssembledPreconditioner>(system, make_direct);
  else if (settings.preconditioner == PreconditionerKind::amg)
    composed = std::make_unique<AssembledPreconditioner>(system, [&](const SparseMatrix &matrix) {
      return make_ml(matrix, settings.amg_settings_file);
    });
  else if (settings.preconditioner != PreconditionerKind::none) {
    build_from_parts(settings, context);
    return;
  }
  whole = composed.get();
}

void SystemPreconditioner::build_from_parts(const SolverSettings &settings,
                                            const SolverContext &context)
{
  const ReducedOperator &matrix = system.reduced_matrix();
  const std::string name =
      settings.smoother == "auto" ? automatic_smoother(matrix) : settings.smoother;
  if (name == "lines" && settings.smoother == "auto" && context.note)
    context.note("stretched cells, anisotropy or jumps tie some faces tightly together, so the "
                 "smoother relaxes lines of faces.");
  smoother = make_smoother(name, matrix);
  whole = smoother.get();

  if (settings.preconditioner != PreconditionerKind::smoother) {
    space = std::make_unique<AuxiliarySpace>(matrix, settings.auxiliary_space);
    auxiliary_solver = make_auxiliary_solver(*space, settings, context);
    correction = std::make_unique<AuxiliaryCorrection>(*space, *auxiliary_solver);
    if (settings.preconditioner == PreconditionerKind::additive)
      composed = std::make_unique<AdditivePreconditioner>(*smoother, *correction);
    else
      composed = std::make_unique<MultiplicativePreconditioner>(*smoother, *correction);
    whole = composed.get();
  }
  if (system.full_matrix() != nullptr) {
    lifted = std::make_unique<FullPreconditioner>(*system.full_matrix(), *whole);
    whole = lifted.get();
  }
}

void SystemPreconditioner::vmult(Vector &x, const Vector &b) const
{
  if (whole == nullptr)
    x = b;
  else if (!system.reduced_matrix().is_singular())
    whole->vmult(x, b);
  else {
    // Rounding puts a little of the kernel into every residual, and an inverse would magnify it.
    consistent_b = b;
    system.remove_kernel(consistent_b);
    whole->vmult(x, consistent_b);
  }
  system.remove_kernel(x);
}
} // namespace wgmg
