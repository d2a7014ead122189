#pragma once

#include <wgmg/operators/linear_system.h>
#include <wgmg/postprocess/flux.h>
#include <wgmg/postprocess/probes.h>
#include <wgmg/solver/system_preconditioner.h>

#include "app/cycle_errors.h"
#include "io/output/log.h"
#include "io/report.h"
#include "io/run_settings.h"

namespace wgmg::internal
{
/// All checks of a run that can end in a warning or a note. None changes a result, and each
/// warning names a cause and a cure. All are collective.
class Advice
{
public:
  Advice(const RunSettings &settings, const Communicator &comm, Log &log)
      : settings(settings), comm(comm), log(log)
  {
  }

  /// An element that cannot converge on this mesh.
  void on_space(const WeakSpaceBase &space);

  void on_probes(const Probes &probes, const WeakSpaceBase &space);

  /// A factorization that has taken over, perhaps as on the mesh before.
  void on_fallback(const SystemPreconditioner &preconditioner, bool is_repeated);

  /// A source that was changed to balance a pure Neumann problem.
  void on_system(const LinearSystem &system);

  void on_constant_solution();

  /// An exact solution that differs by the constant which a pure Neumann problem leaves open.
  void on_errors(const CycleReport &cycle);

  /// A flux that is poor although the residual is small, or a residual that rounding kept large.
  void on_flux(const CycleReport &cycle);

  /// A bound that is missing or holds for another domain, or a target that it has not met.
  void on_bound(const WeakSpaceBase &space, const CycleErrors &errors, bool more_to_come);

  /// A table that the mesh does not resolve.
  void on_last_mesh(const WeakSpaceBase &space);

  /// An element that locks.
  void on_last_flux(const Flux &flux);

  /// Errors that have stopped falling because of the solver's.
  void on_rates(const RunReport &report);

private:
  const RunSettings &settings;
  const Communicator comm;
  Log &log;
  bool has_zero_mean = false;
  double energy_norm = 0; ///< of the last solution, where a check needs it
};

/// It names what was measured of the cause, and a cure. Collective.
std::string not_converged_message(const CycleReport &cycle, const SolverSettings &settings,
                                  const LinearSystem &system,
                                  const SystemPreconditioner &preconditioner);
} // namespace wgmg::internal
