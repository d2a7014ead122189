#include "app/sample_measure.h"

#include <wgmg/postprocess/error_bound.h>
#include <wgmg/postprocess/totals.h>
#include <wgmg/solver/algebraic_error.h>
#include <wgmg/solver/solve.h>
#include <wgmg/solver/system_preconditioner.h>

#include "app/cell_problems.h"

namespace wgmg::internal
{
std::optional<std::array<double, 2>> Measure::divide(const std::array<double, 2> &energy) const
{
  if (value == 0)
    return std::array{0.0, 0.0};
  if (!bounds || !((*bounds)[0] > 0))
    return std::nullopt;
  return std::array{energy[0] / (*bounds)[1], energy[1] / (*bounds)[0]};
}

template <int dim>
std::array<Measure, 3> SampleMeasures<dim>::operator()(const RunSettings &settings,
                                                       const Domain<dim> &domain,
                                                       const MPI_Comm comm)
{
  const std::optional<GridSample> &grid = settings.grid_sample;
  double volume = 1;
  for (int d = 0; d < dim; ++d)
    volume *= settings.upper_corner[d] - settings.lower_corner[d];
  volume = grid ? grid->volume : volume;
  std::array<Measure, 3> measures;
  measures.fill({volume, {{volume, volume}}});
  if (!grid || grid->is_box || settings.effective != EffectiveConditions::fixed)
    return measures;

  const RefinementSettings &rules = settings.refinement;
  if (whole)
    rules.adaptive ? whole->refine(marked) : whole->refine_uniformly();
  else if (grid->whole)
    whole.emplace(*grid->whole, comm,
                  rules.adaptive ? Refinements::any : Refinements::uniform_only);
  const Domain<dim> &used = whole ? *whole : domain;

  // The error of an energy is the square of that of the solution.
  SolverSettings solver;
  if (!settings.output.error_bound)
    solver.tolerance = 1e-5;
  const Position &lengths = grid->lengths;
  const bool is_known = std::abs(lengths[0] * lengths[1] * lengths[2] / volume - 1) < 1e-7;
  marked.clear();
  for (int axis = 0; axis < dim; ++axis) {
    Problem uniform;
    uniform.boundary_parts = settings.problem.boundary_parts;
    uniform.anchors_loose_pieces = true;
    const WeakSpace<dim> space(used, cell_problem(settings, uniform, axis),
                               settings.discretization);
    const LinearSystem system(space);
    const SystemPreconditioner preconditioner(
        system,
        make_solver_plan(system.reduced_matrix(), solver, {[&] { return used.ancestry(); }, {}}));
    Vector x;
    if (!system.solve_if_constant(x) && !solve(system, preconditioner, x, solver).converged)
      throw NotConverged(std::string("the solver failed on the uniform medium along ") +
                         "IJK"[axis] +
                         ", which a grid that is no box needs for comparison.\nSet Effective "
                         "coefficient/Conditions = linear, which needs none.");
    const Solution solution = system.solution(x);
    const Flux flux(solution);
    const double energy = energy_product(flux, solution);
    measures[axis] = {energy > 1e-9 * volume ? energy : 0, std::nullopt};
    if (is_known) // the exact energy of a box is its volume
      measures[axis].bounds = {volume, volume};
    else if (settings.output.error_bound && obstacle_to_continuity(space).empty())
      measures[axis].bounds =
          bound_error(flux, ContinuousSolution(flux), algebraic_error(system, preconditioner, x))
              .energy;
    if (whole && rules.adaptive) {
      const std::vector<bool> own = mark_bulk(space, estimate_error(flux), rules.bulk_fraction);
      marked.resize(own.size());
      std::transform(own.begin(), own.end(), marked.begin(), marked.begin(), std::logical_or<>());
    }
  }
  if (rules.cycles == 1 || settings.family_size > 0)
    whole.reset();
  return measures;
}

template class SampleMeasures<2>;
template class SampleMeasures<3>;
} // namespace wgmg::internal
