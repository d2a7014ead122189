#include "app/run.h"

#include <wgmg/base/errors.h>
#include <wgmg/mesh/domain.h>
#include <wgmg/postprocess/probes.h>
#include <wgmg/postprocess/totals.h>
#include <wgmg/solver/solve.h>
#include <wgmg/solver/system_preconditioner.h>

#include "app/advice.h"
#include "app/cell_problems.h"
#include "app/cut_grid_bounds.h"
#include "app/cycle_errors.h"
#include "app/measurements.h"
#include "app/memory.h"
#include "app/mesh_parts.h"
#include "app/number_range.h"
#include "app/results.h"
#include "app/same_input.h"
#include "base/messages.h"
#include "io/input/text_file.h"
#include "mesh/sides.h"

#include <algorithm>

namespace wgmg::internal
{
namespace
{
struct Solved
{
  Solution solution;
  AlgebraicError error;
};

/// Checks that all ranks have read the same, and gives the remarks on it.
void accept(RunSettings &settings, const Communicator &comm, Log &log)
{
  check_same_input(settings, comm);
  for (const std::vector<std::string> *remarks : {&settings.mesh.remarks, &settings.remarks})
    for (const std::string &remark : *remarks)
      log.remark(remark);
  if (settings.mesh.round)
    settings.problem.domain_measure = M_PI;
}

template <int dim>
class Run
{
public:
  Run(RunSettings &&run_settings, const Communicator &comm, Log &log)
      : settings(std::move(run_settings)), comm(comm), log(log), groups(problems_of(settings)),
        advice(settings, comm, log), memory(settings, comm), results(settings, comm, log)
  {
  }

  void execute(const RunOptions &options)
  {
    if (!options.validate_only)
      results.claim(options.on_report);
    try {
      work(options);
    } catch (const InputError &) {
      if (results.has_written())
        results.abandon(RunStatus::failed);
      else
        results.withdraw();
      throw;
    } catch (...) {
      results.abandon(RunStatus::failed);
      throw;
    }
  }

private:
  void work(const RunOptions &options)
  {
    build_domain();
    if (options.validate_only) {
      validate();
      for (std::size_t k = 1; has_family() && k < settings.refinement.cycles; ++k) {
        take_member(options, k);
        validate();
      }
      return;
    }
    cycle.seconds.mesh = options.reading_seconds;
    read_cut = options.read_cut;
    while (solve_cycle())
      if (has_family())
        take_member(options, results.report().cycles.size());
      else if (!refine())
        break;
    advice.on_rates(results.report());
    results.finish(RunStatus::solved);
  }

  void build_domain()
  {
    memory.check_first_mesh();
    log.phase("building the mesh");
    domain.emplace(settings.mesh, comm.get(),
                   settings.refinement.adaptive ? Refinements::any : Refinements::uniform_only);
  }

  bool has_family() const { return settings.family_size > 0; }

  /// Moves on to another mesh of the family, with the data as they apply to it.
  void take_member(const RunOptions &options, const std::size_t member)
  {
    domain.reset();
    log.phase("reading mesh " + std::to_string(member + 1) + " of the family");
    RunSettings next = options.read_member(member);
    accept(next, comm, log);
    if (next.mesh.dim != dim)
      throw InputError("Mesh/Family: mesh " + std::to_string(member + 1) + " is " +
                       std::to_string(next.mesh.dim) + "D, and the first is " +
                       std::to_string(dim) + "D.\nGive meshes of one domain.");
    settings.lower_corner = next.lower_corner;
    settings.upper_corner = next.upper_corner;
    settings.grid_sample = next.grid_sample;
    static_cast<Settings &>(settings) = std::move(next);
    groups = problems_of(settings);
    build_domain();
  }

  SolverContext solver_context()
  {
    return {[this] { return domain->ancestry(); },
            [this](const std::string &text) { log.remark("note: " + text); }, memory.free_bytes(),
            forgone_steps};
  }

  /// Checks the operator's numbers, and on the first mesh the memory of the whole run.
  SolverPlan plan_solver(const LinearSystem &system)
  {
    check_range(system.reduced_matrix(), settings.mesh);
    SolverPlan plan = make_solver_plan(system.reduced_matrix(), settings.solver, solver_context());
    memory.follow(system.reduced_matrix(), plan);
    if (results.report().cycles.empty())
      memory.check_whole_run();
    return plan;
  }

  void validate()
  {
    log.phase("checking the data on the first mesh");
    const WeakSpace<dim> space(*domain, groups.back().problems.back(), settings.discretization);
    advice.on_space(space);
    find_probes(space);
    const LinearSystem system(space, settings.system);
    if (settings.refinement.cycles == 1)
      advice.on_last_mesh(space);
    if (settings.exact_solution)
      check_exact_solution(space, *settings.exact_solution);
    if (SolverPlan plan = plan_solver(system); !plan.amg_settings_file.empty())
      SystemPreconditioner(system, std::move(plan));
    log.line(describe_parts(settings.mesh));
    log.line(std::string("The input is valid. ") +
             (has_family() ? "This mesh of the family" : "The first mesh") + " has " +
             with_commas(space.n_cells()) + " cells and " + with_commas(system.n_unknowns()) +
             " unknowns.");
  }

  Probes find_probes(const WeakSpace<dim> &space)
  {
    const OutputSettings &output = settings.output;
    Probes probes(space, output.probe_points, output.probe_origin,
                  output.probe_points.empty() ? 0 : gap_to_curves(settings.mesh));
    advice.on_probes(probes, space);
    return probes;
  }

  /// Solves on the current mesh and writes the results. Returns whether to go on.
  bool solve_cycle()
  {
    cycle.seconds.mesh += watch.lap();
    cycle.details.emplace_back("triangulation_seconds", domain->triangulation_seconds());
    if (settings.effective != EffectiveConditions::none)
      cycle.effective_coefficient.assign(dim, std::vector<double>(dim));

    // The estimate is that of all problems. The other results are those of the last.
    has_fallen_back = false;
    CycleErrors errors(settings);
    errors.measures = sample_measures(settings, *domain, comm.get());
    cycle.seconds.solve += watch.lap();
    bool more = false;
    for (const ProblemGroup &group : groups) {
      log.phase("assembling on " + with_commas(domain->n_cells()) + " cells");
      const WeakSpace<dim> space(*domain, group.problems[0], settings.discretization);
      advice.on_space(space);
      const Probes probes = find_probes(space);
      const std::vector<Solved> solved = solve_systems(space, group, errors);

      log.phase("computing the flux and the errors");
      for (std::size_t i = 0; i < solved.size(); ++i) {
        const Flux flux(solved[i].solution);
        const std::optional<ContinuousSolution> continuous =
            errors.add(flux, solved[i].error,
                       group.axes.empty() ? std::nullopt : std::optional(group.axes[i]));
        for (std::size_t j = i; j < group.axes.size(); ++j)
          cycle.effective_coefficient[group.axes[i]][group.axes[j]] =
              cycle.effective_coefficient[group.axes[j]][group.axes[i]] =
                  errors.measures[group.axes[i]].divide(energy_product(flux, solved[j].solution));
        if (&group == &groups.back() && i + 1 == solved.size())
          more = conclude_cycle(space, flux, continuous, probes, errors);
      }
      cycle.seconds.postprocess += watch.lap();
    }
    results.add_cycle(std::exchange(cycle, {}), more);
    cycle.seconds.output = watch.lap();
    return more;
  }

  bool conclude_cycle(const WeakSpace<dim> &space, const Flux &flux,
                      const std::optional<ContinuousSolution> &continuous, const Probes &probes,
                      const CycleErrors &errors)
  {
    measure(settings, flux, continuous, probes, cycle);
    errors.report(cycle);
    if (!errors.obstacle.empty() && settings.grid_sample &&
        settings.mesh.kind == CellKind::polytope)
      bound_on_cut_grid();
    check_range(cycle);
    const bool more = plan_next_mesh(space, errors);
    advice.on_bound(space, errors, more);
    advice.on_flux(cycle);
    if (!more) {
      if (!(errors.relative_error().value_or(1) <= settings.refinement.target_error))
        advice.on_last_mesh(space);
      advice.on_last_flux(flux);
      advice.on_errors(cycle);
    }
    cycle.seconds.postprocess += watch.lap();
    results.write_fields(flux, continuous, errors.estimate);
    results.write_lines(flux.solution(), continuous);
    if (const Stopwatch own; !more && settings.output.pictures) {
      results.write_pictures(flux.solution());
      cycle.details.emplace_back("picture_seconds", own.seconds());
    }
    cycle.seconds.output += watch.lap();
    return more;
  }

  void bound_on_cut_grid()
  {
    constexpr double bytes_per_cell = 30'000; // for its six tetrahedra and their bound
    const auto n_before = unsigned(results.report().cycles.size());
    if (settings.refinement.adaptive && n_before > 0) {
      cycle.effective_bounds = results.report().cycles.back().effective_bounds;
      return;
    }
    if (!read_cut || comm.any(bytes_per_cell * double(cycle.cells) > physical_memory()))
      return;
    log.phase("bounding the effective values on tetrahedra");
    std::optional<RunSettings> cut;
    try {
      cut = read_cut(has_family() ? n_before : 0);
    } catch (const InputError &) {
      return; // a grid with faults cannot be cut
    }
    cycle.effective_bounds =
        bounds_on_cut_grid(std::move(*cut), has_family() ? 0 : n_before, comm.get());
    if (!cycle.effective_bounds.empty())
      log.remark(
          "note: the bounds of the effective values are those of the grid cut into tetrahedra.");
  }

  std::vector<Solved> solve_systems(const WeakSpace<dim> &space, const ProblemGroup &group,
                                    CycleErrors &errors)
  {
    const LinearSystem system(space, settings.system);
    advice.on_system(system);
    cycle.cells = space.n_cells();
    cycle.unknowns = system.n_unknowns();
    cycle.seconds.assemble += watch.lap();

    log.phase("setting up the solver for " + with_commas(cycle.unknowns) + " unknowns");
    const SystemPreconditioner preconditioner(system, plan_solver(system));

    if (const AuxiliarySpace *auxiliary = preconditioner.auxiliary_space();
        auxiliary && &group == &groups.back()) {
      cycle.details.emplace_back("auxiliary_unknowns", auxiliary->n_unknowns());
      cycle.details.emplace_back("split_unknowns", auxiliary->n_split_unknowns());
    }
    cycle.seconds.setup += watch.lap();

    std::vector<Solved> solutions = {solve_system(space, system, preconditioner, errors)};
    for (std::size_t i = 1; i < group.problems.size(); ++i)
      solutions.push_back(
          solve_system(space, LinearSystem(system, group.problems[i]), preconditioner, errors));
    cycle.solver = describe(preconditioner.plan());
    cycle.solver.emplace_back("fallback", has_fallen_back ? "direct" : "");
    return solutions;
  }

  Solved solve_system(const WeakSpace<dim> &space, const LinearSystem &system,
                      const SystemPreconditioner &preconditioner, CycleErrors &errors)
  {
    log.phase("solving");
    Vector x;
    SolveReport report;
    if (system.solve_if_constant(x)) {
      report.converged = true;
      advice.on_constant_solution();
    } else
      report = solve(system, preconditioner, x, settings.solver,
                     [&](const unsigned int step, const double r) {
                       log.progress("step " + std::to_string(step) + ", residual " + to_text(r));
                     });
    if (report.steps >= cycle.steps) {
      cycle.residuals = report.residuals;
      cycle.eigenvalues = report.eigenvalues;
    }
    if (preconditioner.has_fallen_back()) {
      advice.on_fallback(preconditioner, forgone_steps > 0);
      forgone_steps = preconditioner.forgone_steps();
      has_fallen_back = true;
    }
    cycle.steps = std::max(cycle.steps, report.steps);
    cycle.residual = std::max(report.residual, cycle.residual);
    cycle.condition_number = std::max(cycle.condition_number, report.condition_number);
    cycle.seconds.solve += watch.lap();

    // An exact solution with a fault must be found before the output directory is touched.
    if ((settings.output.matrices || !report.converged) && settings.exact_solution)
      check_exact_solution(space, *settings.exact_solution);
    results.write_matrices(system);
    cycle.seconds.output += watch.lap();
    if (!report.converged) {
      const std::string message =
          not_converged_message(cycle, settings.solver, system, preconditioner);
      results.finish(RunStatus::not_converged, message);
      throw NotConverged(message);
    }
    Solved solved = {system.solution(x, report.remainder), {}};
    if (const Stopwatch own; settings.output.error_bound) {
      solved.error = algebraic_error(system, preconditioner, x, report.remainder);
      errors.seconds += own.seconds();
    }
    cycle.seconds.postprocess += watch.lap();
    return solved;
  }

  /// Applies the stopping rules, and marks the cells of an adaptive run.
  bool plan_next_mesh(const WeakSpace<dim> &space, const CycleErrors &errors)
  {
    const RefinementSettings &rules = settings.refinement;
    const Estimate &estimate = errors.estimate;
    if (rules.target_error > 0 && errors.relative_error().value_or(0) <= rules.target_error)
      return false;
    if (results.report().cycles.size() + 1 >= rules.cycles ||
        estimate.total < rules.target_estimate ||
        (rules.maximum_unknowns > 0 && cycle.unknowns >= rules.maximum_unknowns))
      return false;

    if (has_family())
      return true;

    GlobalIndex n_marked = cycle.cells;
    if (rules.adaptive) {
      marked = mark_columns(space, estimate, rules.bulk_fraction);
      n_marked = comm.total(std::count(marked.begin(), marked.end(), true));
    }
    const std::optional<std::string> shortage = memory.check_next_cycle(cycle.cells, n_marked);
    if (shortage)
      log.remark("warning: the run stops here. " + *shortage);
    return !shortage;
  }

  /// Returns whether the mesh has changed.
  bool refine()
  {
    log.phase("refining the mesh");
    const GlobalIndex n_cells = domain->n_cells();
    if (settings.refinement.adaptive)
      domain->refine(marked);
    else
      domain->refine_uniformly();
    if (domain->n_cells() == n_cells)
      log.remark("warning: the run stops here, since the marked cells are too small to be cut.");
    return domain->n_cells() > n_cells;
  }

  RunSettings settings;
  const Communicator comm;
  Log &log;
  std::vector<ProblemGroup> groups;
  Advice advice;
  Stopwatch watch;
  MemoryBudget memory;
  Results results;
  std::optional<Domain<dim>> domain;
  SampleMeasures<dim> sample_measures;
  std::function<RunSettings(std::size_t)> read_cut;
  CycleReport cycle;
  std::vector<bool> marked;

  bool has_fallen_back = false; ///< in this cycle
  double forgone_steps = 0;     ///< by the last factorization that took over
};
} // namespace

void run(RunSettings settings, const RunOptions &options, const Communicator &comm, Log &log)
{
  accept(settings, comm, log);
  if (settings.mesh.dim == 2)
    Run<2>(std::move(settings), comm, log).execute(options);
  else
    Run<3>(std::move(settings), comm, log).execute(options);
}
} // namespace wgmg::internal
