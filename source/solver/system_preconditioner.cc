#include <wgmg/solver/preconditioners.h>
#include <wgmg/solver/system_preconditioner.h>

#include "solver/assembled_preconditioner.h"
#include "solver/auxiliary/two_point_space.h"
#include "solver/fallback.h"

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
  if (choices.may_fall_back)
    fallback = std::make_shared<Fallback>(system, choices);
  if (fall_back_if_quicker(0, choices.expected_steps))
    return;
  if (choices.method == Method::direct || choices.preconditioner == PreconditionerKind::amg) {
    const SparseMatrix matrix = nodal_matrix(system.reduced_matrix(), system.kind());
    composed = std::make_unique<AssembledPreconditioner>(
        system.reduced_matrix(), system.kind(),
        choices.method == Method::direct ? make_direct(matrix)
                                         : make_ml(matrix, choices.amg_settings_file));
  }

  whole = choices.has_smoother() ? build_from_parts() : composed.get();

  if (choices.has_smoother() && system.full_matrix() != nullptr) {
    lifted = std::make_unique<FullPreconditioner>(*system.full_matrix(), *whole);
    whole = lifted.get();
  }
}

bool SystemPreconditioner::fall_back_if_quicker(const double taken,
                                                const double remaining_steps) const
{
  if (!fallback || !fallback->is_quicker_than(remaining_steps) ||
      !(factored = fallback->take_over()))
    return false;
  forgone = taken + remaining_steps;
  if (system.full_matrix() != nullptr)
    factored_lifted = std::make_unique<FullPreconditioner>(*system.full_matrix(), *factored);
  whole = factored_lifted ? factored_lifted.get() : factored.get();
  return true;
}

std::string SystemPreconditioner::fallback_reason() const
{
  return fallback ? fallback->reason : "";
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
