#pragma once

#include <wgmg/solver/auxiliary_space.h>

namespace wgmg
{
/// A symmetric approximate inverse of the space's matrix: the one that
/// SolverSettings::auxiliary_solver names. The space must outlive it. Collective.
std::unique_ptr<Operator> make_auxiliary_solver(const AuxiliarySpace &space,
                                                const SolverSettings &settings = {},
                                                const SolverContext &context = {});

/// The same for a plan that is made already.
std::unique_ptr<Operator> make_planned_auxiliary_solver(const AuxiliarySpace &space,
                                                        const SolverPlan &plan);
} // namespace wgmg
