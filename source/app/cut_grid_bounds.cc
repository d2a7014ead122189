#include "app/cut_grid_bounds.h"

#include <wgmg/solver/algebraic_error.h>
#include <wgmg/solver/solve.h>
#include <wgmg/solver/system_preconditioner.h>

#include "app/cell_problems.h"
#include "app/cycle_errors.h"

namespace wgmg::internal
{
std::vector<std::array<double, 2>>
bounds_on_cut_grid(RunSettings cut, const unsigned int refinements, const MPI_Comm comm)
{
  cut.refinement = {};
  cut.mesh.refinements += refinements;
  if (std::shared_ptr<const CoarseMesh> &whole = cut.grid_sample->whole) {
    const auto finer = std::make_shared<CoarseMesh>(*whole);
    finer->refinements += refinements;
    whole = finer;
  }
  const Domain<3> domain(cut.mesh, comm, Refinements::uniform_only);
  CycleErrors errors(cut);
  errors.measures = SampleMeasures<3>()(cut, domain, comm);
  for (const ProblemGroup &group : problems_of(cut))
    for (std::size_t i = 0; i < group.problems.size(); ++i) {
      const WeakSpace<3> space(domain, group.problems[i], cut.discretization);
      const LinearSystem system(space);
      const SystemPreconditioner preconditioner(
          system,
          make_solver_plan(system.reduced_matrix(), {}, {[&] { return domain.ancestry(); }, {}}));
      Vector x;
      if (!system.solve_if_constant(x) && !solve(system, preconditioner, x, {}).converged)
        return {};
      const Solution solution = system.solution(x);
      errors.add(Flux(solution), algebraic_error(system, preconditioner, x), group.axes[i]);
    }
  CycleReport report;
  errors.report(report);
  return report.effective_bounds;
}
} // namespace wgmg::internal
