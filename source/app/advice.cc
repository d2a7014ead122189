#include "app/advice.h"

#include <wgmg/base/errors.h>
#include <wgmg/postprocess/totals.h>

#include "app/locking.h"
#include "base/messages.h"
#include "io/output/quantities.h"
#include "solver/planning/survey.h"

#include <algorithm>
#include <cmath>
#include <sstream>

namespace wgmg::internal
{
namespace
{
std::string two_digits(const double value)
{
  std::ostringstream text;
  text.precision(2);
  text << value;
  return text.str();
}

template <typename Test>
bool any_material(const Problem &problem, const Test &test)
{
  return test(problem.material) ||
         std::any_of(problem.regions.begin(), problem.regions.end(),
                     [&](const Region &region) { return test(region.material); });
}

} // namespace

void Advice::on_space(const WeakSpaceBase &space)
{
  if (!space.follows_curves())
    log.remark(
        "warning: a mesh is so coarse that its cells were kept straighter than the domain, as "
        "they would have turned inside out. Start from smaller cells.");
  if (space.is_consistent())
    return;
  if (space.table().polytopes && settings.mesh.kind == CellKind::polytope)
    log.remark("note: some faces are warped, and count by their mean normals and centres.");
  else if (space.table().polytopes)
    log.remark("warning: some faces are warped, so polynomial gradients do not reproduce a linear "
               "solution. Set Mesh/Cells = polytopes, which cuts such faces into triangles.");
  else
    log.remark("warning: some hexahedra are not parallelepipeds. There degree 0 does not reproduce "
               "a linear solution, and the error of the flux may not fall with finer meshes. Set "
               "Discretization/Degree = 1, or Mesh/Cells = simplices.");
}

void Advice::on_fallback(const SystemPreconditioner &preconditioner, const bool is_repeated)
{
  if (!is_repeated)
    log.remark("note: a factorization takes over, here and wherever it stays the quicker: CG would "
               "need about " +
               with_commas(GlobalIndex(preconditioner.forgone_steps())) + " steps, and " +
               preconditioner.fallback_reason() + ".");
}

void Advice::on_probes(const Probes &probes, const WeakSpaceBase &space)
{
  if (settings.output.probe_points.size() + settings.output.probe_lines.size() > 0)
    if (const std::string obstacle = obstacle_to_continuity(space); !obstacle.empty())
      log.remark("note: the probes show u_0 and not a continuous solution, since " + obstacle +
                 ".");
  for (std::size_t i = 0; i < settings.output.probe_points.size(); ++i)
    if (probes.is_moved(i))
      log.remark("note: the probe at " +
                 to_text(settings.output.probe_points[i], settings.mesh.dim) +
                 " lies just outside the mesh, and shows the value at the nearest point.");
}

void Advice::on_system(const LinearSystem &system)
{
  has_zero_mean = system.reduced_matrix().is_singular();
  const double share = std::abs(system.removed_source());
  if (share > 1e-9)
    log.remark(std::string(share > 0.01 && settings.refinement.cycles == 1 ? "warning" : "note") +
               ": on this mesh the sources and inflows are out of balance by " +
               two_digits(100 * share) +
               "% of their size, which is removed as a uniform source. A finer mesh or a higher "
               "Discretization/Quadrature degree lowers that.");
}

void Advice::on_errors(const CycleReport &cycle)
{
  if (has_zero_mean && cycle.errors && cycle.discrete_errors &&
      std::abs(cycle.discrete_errors->mean) * std::sqrt(cycle.measure) >
          0.5 * cycle.errors->l2 +
              1e-9 * std::max(cycle.maximum, -cycle.minimum) * std::sqrt(cycle.measure))
    log.remark(
        "warning: without a Dirichlet or Robin face the solution gets the mean 0, but the exact "
        "one has the mean " +
        to_text(cycle.discrete_errors->mean) +
        ". The errors of u will not fall below that. Subtract it from Exact solution/Value.");
}

void Advice::on_constant_solution()
{
  log.remark("note: nothing flows, as there is no source and no path joins faces of different "
             "values. Cells that share only a corner or an edge are not joined.");
}

void Advice::on_bound(const WeakSpaceBase &space, const CycleErrors &errors,
                      const bool more_to_come)
{
  const double target = settings.refinement.target_error;
  const std::optional<double> reached = errors.relative_error();
  if (!errors.obstacle.empty())
    log.remark("note: there is no error bound, since " + errors.obstacle + ".");
  else if (reached && (settings.mesh.round || settings.mesh.geometry) &&
           (settings.discretization.geometry_degree == 1U ||
            settings.discretization.is_polynomial() || !space.follows_curves()))
    log.remark("note: the error bound is for the straight-sided domain that the cells fill.");
  if (target > 0 && !reached)
    log.remark("warning: the run stops here, as Refinement/Target error needs the error bound. Use "
               "Target estimate or Maximum unknowns.");
  else if (target > 0 && !more_to_come && *reached > target)
    log.remark("warning: the run ends at an error of up to " + two_digits(*reached) +
               ", above Refinement/Target error. Allow more Cycles or Maximum unknowns, or raise "
               "Discretization/Degree.");
}

void Advice::on_last_mesh(const WeakSpaceBase &space)
{
  const int dim = settings.mesh.dim;

  const std::array<std::size_t, 3> &size = settings.table_size;
  if (size[0] * size[1] * size[2] == 1)
    return;
  double boxes = 0; // the most that a cell spans along an axis
  for (Index cell = 0; cell < space.table().n_cells; ++cell) {
    const Position widths = space.table().bounding_box(cell).widths();
    for (int d = 0; d < dim; ++d)
      boxes = std::max(boxes, widths[d] * double(size[d]) /
                                  (settings.upper_corner[d] - settings.lower_corner[d]));
  }
  if (boxes = comm.max(boxes); boxes > 1.75)
    log.remark("warning: the mesh does not resolve the Coefficient table: a cell spans " +
               two_digits(boxes) +
               " of its boxes, so the results may be far off. Refine the mesh; for a box, set "
               "Mesh/Subdivisions = " +
               std::to_string(size[0]) + ", " + std::to_string(size[1]) +
               (dim == 3 ? ", " + std::to_string(size[2]) : "") + ".");
}

void Advice::on_last_flux(const Flux &flux)
{
  const Problem &problem = settings.problem;
  const bool may_lock =
      settings.mesh.kind == CellKind::simplex && settings.discretization.degree == 0 &&
      any_material(problem, [](const Material &m) { return m.coefficient.n_components() > 1; });
  if (may_lock || settings.refinement.cycles > 1)
    energy_norm = std::sqrt(std::abs(energy_product(flux, flux.solution())));
  if (!may_lock || settings.discretization.gradient_space != GradientSpace::raviart_thomas)
    return;
  const Locking locking(flux);
  const double share = locking.source_energy / (energy_norm * energy_norm);
  const bool is_spurious = share > 0.03;
  if (is_spurious || locking.scatter > 0.5)
    log.remark(
        "warning: the element of degree 0 locks on these simplices, as the coefficient is strongly "
        "anisotropic: " +
        (is_spurious
             ? two_digits(std::min(99.0, 100 * share)) + "% of the solution's energy is spurious"
             : "the gradient swings from cell to cell") +
        ". Set Discretization/Degree = 1, Gradient space = BDM, or Mesh/Cells = hypercubes.");
}

void Advice::on_rates(const RunReport &report)
{
  const std::size_t last = report.cycles.size() - 1;
  const CycleReport &cycle = report.cycles[last];
  const double error = std::fmin(cycle.estimate, energy_error.of(cycle));
  const double first_error =
      std::fmin(report.cycles[0].estimate, energy_error.of(report.cycles[0]));
  const double solver_error = 300 * settings.solver.tolerance * energy_norm;
  if (last == 0 || cycle.residual < 1e-13 || !(error < solver_error))
    return;

  // A solution that the element holds exactly never has a rate, and gets no warning. Errors that
  // are small from the start must show theirs closely and twice, since the solver's could fall by
  // chance.
  const bool starts_large = first_error > std::max(solver_error, 1e-10 * energy_norm);
  bool has_fallen = false, has_slowed = false;
  std::vector<int> n_ideal(last + 1, 0);
  for (const Quantity &quantity : shown_quantities(report)) {
    const double ideal =
        quantity.key == l2_error.key
            ? (std::min(report.element.degree_in_cells(), report.element.order()) + 1.0) /
                  report.dim
            : report.ideal_rate();
    for (std::size_t i = 1; i <= last; ++i)
      if (const double rate = quantity.rate(report, i) / ideal;
          (starts_large && rate > 0.9) || (std::abs(rate - 1) < 0.02 && ++n_ideal[i] == 2))
        has_fallen = true;
    has_slowed =
        has_slowed || quantity.rate(report, last) < (report.is_uniform ? 0.9 : 0.3) * ideal;
  }
  if (has_fallen && has_slowed)
    log.remark("warning: the solver's error shows: on the last mesh the errors fall more slowly "
               "than they should. Set Solver/Tolerance = " +
               two_digits(std::max(1e-14, 1e-4 * settings.solver.tolerance)) + ".");
}

void Advice::on_flux(const CycleReport &cycle)
{
  constexpr double poor_imbalance = 1e-4;
  const bool at_rounding = cycle.residual > settings.solver.tolerance;
  if (at_rounding)
    log.remark("note: the residual stays at " + two_digits(cycle.residual) +
               ", above the tolerance. Rounding the solution to double precision alone causes that "
               "much, so no solver could do better.");
  if (cycle.imbalance <= poor_imbalance)
    return;

  const std::string cure = !settings.solver.balances_flux ? "Set Solver/Tolerance = auto."
                           : cycle.steps >= settings.solver.maximum_steps
                               ? "Raise Solver/Maximum steps."
                               : "Double precision allows little better: lower the contrast of the "
                                 "coefficient, or the aspect ratio of the cells.";
  log.remark("warning: the imbalance of the flux is " + two_digits(cycle.imbalance) +
             " although the residual is " + two_digits(cycle.residual) +
             ", so the outflows may be poor. " + cure);
}

std::string not_converged_message(const CycleReport &cycle, const SolverSettings &settings,
                                  const LinearSystem &system,
                                  const SystemPreconditioner &preconditioner)
{
  const std::string start = "the solver did not converge on the mesh of " +
                            with_commas(cycle.unknowns) + " unknowns: after " +
                            std::to_string(cycle.steps) + " steps ";
  if (!std::isfinite(cycle.residual))
    return start + "its numbers overflowed.\nLower the contrast of the coefficient, write a huge "
                   "Robin coefficient as a Dirichlet condition, or try another Solver/Method.";

  const SolverContext context;
  const Survey survey = survey_of(system.reduced_matrix(), context);
  std::vector<std::string> causes;
  if (cycle.condition_number)
    causes.push_back("the preconditioned system has a condition number of " +
                     two_digits(*cycle.condition_number));
  if (survey.stretched_share > Thresholds().few_stretched)
    causes.push_back(to_text(std::round(100 * survey.stretched_share)) +
                     "% of the cells are stretched, for their coefficient");
  if (survey.inner_jump > Thresholds().anisotropy)
    causes.push_back("the coefficient varies by a factor of " + two_digits(survey.inner_jump) +
                     " within a cell");
  if (!preconditioner.has_fallen_back() && !preconditioner.fallback_reason().empty())
    causes.push_back(preconditioner.fallback_reason());
  return start + "the residual is " + two_digits(cycle.residual) + ", and the tolerance " +
         to_text(settings.tolerance) +
         (causes.empty() ? "" : ".\nAs measured, " + join(causes, "; ")) +
         ".\nRaise Solver/Maximum steps or Solver/Tolerance, or try " +
         (preconditioner.plan().may_fall_back
              ? "Solver/Method = direct, or a mesh that follows the coefficient."
              : "the default settings of Solver.");
}
} // namespace wgmg::internal
