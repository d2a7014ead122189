#pragma once

#include <wgmg/mesh/ancestry.h>
#include <wgmg/operators/reduced_operator.h>
#include <wgmg/solver/solver_settings.h>

#include <functional>
#include <optional>

namespace wgmg
{
/// What some solvers need beyond their matrix. All of it is optional.
struct SolverContext
{
  /// Gives the refinement history, such as Domain::ancestry(), for the geometric solver.
  std::function<Ancestry()> ancestry;

  /// Receives a line of text for each choice that was made for the user.
  std::function<void(const std::string &)> note;

  /// The memory that all ranks together may still take. Zero asks the system.
  double free_bytes = 0;

  /// SystemPreconditioner::forgone_steps() on the mesh before. If a factorization is quicker than
  /// that, it is made at once.
  double expected_steps = 0;
};

/// How much of the smoothing single precision can do, given the contrast of the coefficient.
enum class Precision
{
  single,
  mixed, ///< sweeps in single precision, but only on residuals that were computed in double
  full   ///< all in double precision
};

/// SolverSettings with every `auto` decided for one matrix. The parts of a preconditioner obey it.
struct SolverPlan : SolverSettings
{
  Precision precision = Precision::single;

  /// Whether the split space separates the layers of stretched cells in 3D.
  bool splits_at_weak_faces = false;

  /// For `local lines` and `local direct`, whether each of the rank's cells needs that treatment.
  std::vector<bool> patch;

  /// The other stages of a StagedSmoother: the weight of a Jacobi step beside the correction, and
  /// whether each of the rank's cells is a sliver, if any rank has some.
  double jacobi_weight = 0;
  std::optional<std::vector<bool>> slivers;

  /// For the geometric solver.
  std::shared_ptr<const Ancestry> ancestry;

  /// Whether a factorization may take over where CG is slow. It may if no part was named.
  bool may_fall_back = false;
  double free_bytes = 0, expected_steps = 0; ///< as in SolverContext

  unsigned int auxiliary_cycles = 1; ///< of the auxiliary solver, in each correction

  bool has_smoother() const
  {
    return method != Method::direct && preconditioner != PreconditionerKind::amg &&
           preconditioner != PreconditionerKind::none;
  }
  bool has_patch() const { return smoother == "local lines" || factors_patch(); }

  bool factors_patch() const { return smoother == "local direct"; }

  /// Whether the two-point or the face method is the whole preconditioner. Neither takes a
  /// smoother, and `smoother` is then empty.
  bool is_self_contained() const { return smoother.empty(); }

  bool has_auxiliary_space() const
  {
    return has_smoother() && preconditioner != PreconditionerKind::smoother;
  }
};

/// The names of a plan's `preconditioner`, `smoother`, `auxiliary_space` and `auxiliary_solver`,
/// under these keys, as a parameter file spells them. A part that the plan does not use has an
/// empty name.
std::vector<std::pair<std::string, std::string>> describe(const SolverPlan &plan);

/// Decides from the cell matrices, alike on all ranks. Collective.
SolverPlan make_solver_plan(const ReducedOperator &matrix, const SolverSettings &settings = {},
                            const SolverContext &context = {});
} // namespace wgmg
