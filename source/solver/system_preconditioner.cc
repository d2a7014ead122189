#include <wgmg/solver/preconditioners.h>
#include <wgmg/solver/system_preconditioner.h>

#include "solver/assembled_preconditioner.h"
#include "solver/auxiliary/two_point_space.h"

namespace wgmg
{
using namespace internal;

SystemPreconditioner::SystemPreconditioner(const LinearSystem &system,
                                           const SolverSettings &settings,
                                           const SolverContext &context)
    : SystemPreconditioner(system, make_solver_plan(system.reduced_matrix(), settings, context))
{
}

void SystemPreconditioner::build()
{
  if (system.rhs().size() == 0)
    return;
  if (choices.method == Method::direct)
    composed = std::make_unique<AssembledPreconditioner>(system, make_direct);
  else if (choices.preconditioner == PreconditionerKind::amg)
    composed = std::make_unique<AssembledPreconditioner>(system, [&](const SparseMatrix &matrix) {
      return make_ml(matrix, choices.amg_settings_file);
    });
  whole = choices.has_smoother() ? build_from_parts() : composed.get();

  if (choices.has_smoother() && system.full_matrix() != nullptr) {
    lifted = std::make_unique<FullPreconditioner>(*system.full_matrix(), *whole);
    whole = lifted.get();
  }
}

/// Returns the preconditioner of the reduced system.
const Operator *SystemPreconditioner::build_from_parts()
{
  const ReducedOperator &matrix = system.reduced_matrix();
  if (choices.has_auxiliary_space()) {
    space = std::make_unique<AuxiliarySpace>(matrix, choices);
    auxiliary_solver = make_planned_auxiliary_solver(*space, choices);
    if (choices.is_self_contained() && choices.auxiliary_space == AuxiliarySpaceKind::faces)
      return auxiliary_solver.get();
    correction = std::make_unique<AuxiliaryCorrection>(*space, *auxiliary_solver);
    if (choices.is_self_contained()) {
      composed = make_two_point_preconditioner(*space, *correction);
      return composed.get();
    }
  }

  smoother = make_smoother(choices, matrix);
  if (choices.preconditioner == PreconditionerKind::additive)
    composed = std::make_unique<AdditivePreconditioner>(*smoother, *correction);
  else if (choices.preconditioner == PreconditionerKind::multiplicative)
    composed = std::make_unique<MultiplicativePreconditioner>(*smoother, *correction);
  return composed ? composed.get() : smoother.get();
}

void SystemPreconditioner::vmult(Vector &x, const Vector &b) const
{
  AssertDimension(b.size(), system.rhs().size());
  AssertDimension(x.size(), b.size());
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
