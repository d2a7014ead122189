#pragma once

#include <wgmg/mesh/ancestry.h>
#include <wgmg/solver/auxiliary_space.h>

#include <functional>

namespace wgmg
{
/// What some solvers need beyond their matrix. All of it is optional.
struct SolverContext
{
  /// Gives the refinement history, such as Domain::ancestry(), for the geometric solver. Without
  /// it there is one level, which ML solves.
  std::function<Ancestry()> ancestry;

  /// Receives a line of text for each choice that was made for the user.
  std::function<void(const std::string &)> note;
};

/// A symmetric approximate inverse of the space's matrix: the one that
/// SolverSettings::auxiliary_solver names. The space must outlive it. Collective.
std::unique_ptr<Operator> make_auxiliary_solver(const AuxiliarySpace &space,
                                                const SolverSettings &settings = {},
                                                const SolverContext &context = {});
} // namespace wgmg
