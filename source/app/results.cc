#include "app/results.h"

#include <wgmg/postprocess/probes.h>

#include "app/process/machine.h"
#include "base/messages.h"
#include "base/positions.h"
#include "io/matrix_entries.h"
#include "io/output/result_names.h"
#include "io/output/tables.h"

#include "io/input/text.h"
#include "io/output/formatting.h"
#include "io/output/pictures.h"
#include "io/output/preparation.h"
#include "io/output/quantities.h"
#include "io/output/report_files.h"
#include <algorithm>
#include <thread>
#include <unordered_map>

namespace wgmg::internal
{
namespace
{
/// Replaces each material id by the number of its first physical group, which the user knows.
void name_materials(const std::vector<PhysicalGroup> &groups, std::vector<long> &materials)
{
  std::unordered_map<long, long> numbers;
  for (const PhysicalGroup &group : groups)
    for (const unsigned int id : group.ids)
      numbers.try_emplace(id, group.number);
  for (long &material : materials)
    material = numbers[material];
}
} // namespace

Results::Results(const RunSettings &settings, const Communicator &comm, Log &log)
    : settings(settings), comm(comm), log(log)
{
  ResultDirectory::check(settings.output.directory, settings.input_files, comm);
  run_report.ranks = comm.size();
  run_report.version = WGMG_VERSION;
  run_report.probe_points = settings.output.probe_points;
  run_report.dim = settings.mesh.dim;
  run_report.element = settings.discretization;
  run_report.is_uniform = !settings.refinement.adaptive;
  run_report.title = settings.title;
  run_report.entries = settings.entries;
  run_report.columns = settings.output.table_columns;
}

void Results::claim(std::function<void(const RunReport &)> listener)
{
  if (comm.rank() == 0)
    on_report = std::move(listener);
  for (const std::string_view name : signed_names)
    if (comm.rank() == 0 && (settings.output.pictures || name == page_name))
      if (const std::string text = foreign_file_warning(settings.output.directory, name);
          !text.empty())
        log.remark(warning(text));
  run_report.warnings = log.warnings();
  comm.together([&] {
    if (comm.rank() == 0) {
      lock.emplace(settings.output.directory);
      set_summary_aside(settings.output.directory);
    }
  });
  sudden_end.emplace([this](const RunStatus status) {
    abandon(status);
    if (comm.rank() > 0) // mpirun kills all ranks once one has ended
      std::this_thread::sleep_for(std::chrono::seconds(1));
  });
}

void Results::withdraw() const
{
  if (lock)
    restore_summary(settings.output.directory);
}

void Results::abandon(const RunStatus status) noexcept
{
  std::unique_lock guard(writing, std::chrono::seconds(2));
  if (!lock || !guard || run_report.status != RunStatus::running)
    return;
  if (status == RunStatus::interrupted)
    static_cast<void>(guard.release()); // it stays locked, so that nothing is written after this
  const std::string &path = settings.output.directory;
  try {
    if (!opened)
      start_results(path, settings.as_used);
    RunReport last = run_report;
    last.status = status;
    write_summary(path, last);
    if (opened)
      write_unless_foreign(path, page_name, report_html(last));
    if (on_report)
      on_report(last);
  } catch (const std::exception &) {
    std::error_code ignored;
    std::filesystem::remove(std::filesystem::path(path) / summary_name, ignored);
  }
}

ResultDirectory &Results::directory()
{
  const std::lock_guard guard(writing);
  if (!opened)
    opened.emplace(settings.output.directory, settings.as_used, comm);
  return *opened;
}

void Results::write_matrices(const LinearSystem &system)
{
  if (!settings.output.matrices)
    return;
  log.phase("writing the matrices");
  const unsigned int cycle = run_report.cycles.size();
  const Vector &b = system.rhs();
  directory().write_matrix_market("system", cycle, b.size(), b.size(), system_entries(system));
  directory().write_vector("rhs", cycle, {b.begin(), b.end()});

  const auto [n_columns, entries] = prolongation_entries(system, settings.solver);
  directory().write_matrix_market("prolongation", cycle, b.size(), n_columns, entries);
}

void Results::write_fields(const Flux &flux, const std::optional<ContinuousSolution> &continuous,
                           const Estimate &estimate)
{
  if (!settings.output.fields)
    return;
  log.phase("writing the fields");
  Samples samples = continuous ? sample(flux, *continuous) : sample(flux);
  name_materials(settings.mesh.regions, samples.material);
  if (settings.exact_solution)
    add_error(samples, *settings.exact_solution);
  for (const double square : estimate.squares)
    samples.estimate.push_back(std::sqrt(square));
  directory().write_fields(run_report.cycles.size(), samples);
}

void Results::write_lines(const Solution &solution,
                          const std::optional<ContinuousSolution> &continuous)
{
  constexpr int n_steps = 200;
  const std::vector<Position> &ends = settings.output.probe_lines;
  std::vector<LinePoint> rows;
  for (std::size_t line = 0; 2 * line < ends.size(); ++line) {
    const Position &from = ends[2 * line], &to = ends[2 * line + 1];
    std::vector<Position> points;
    for (int k = 0; k <= n_steps; ++k)
      points.push_back(k < n_steps ? shifted(from, difference(to, from), double(k) / n_steps) : to);
    const std::vector<double> values =
        continuous ? point_values(*continuous, points) : point_values(solution, points);
    for (std::size_t k = 0; k < points.size(); ++k)
      rows.push_back({line + 1, distance(from, points[k]), points[k], values[k]});
    if (std::all_of(values.begin(), values.end(), [](const double v) { return std::isnan(v); }))
      log.remark("warning: the probe line from " + to_text(from, settings.mesh.dim) +
                 " misses the mesh. Move its ends.");
  }
  if (!rows.empty())
    directory().write_lines(rows, settings.mesh.dim);
}

void Results::write_pictures(const Solution &solution)
{

  log.phase("drawing the pictures");
  const Drawing drawing = draw(solution);
  auto pictures = std::make_shared<Pictures>();
  if (comm.rank() == 0)
    *pictures = pictures_of(drawing, settings.problem.regions);
  directory().write_pictures(*pictures);
  const std::lock_guard guard(writing);
  run_report.pictures = std::move(pictures);
}

void Results::write_report(const RunStatus status)
{
  const std::lock_guard guard(writing);
  run_report.warnings = log.warnings();
  run_report.peak_memory_bytes = GlobalIndex(comm.max(peak_memory()));
  RunReport report = run_report;
  report.status = status;
  directory().write_report(report);
  run_report.status = status;
  comm.together([&] {
    if (on_report)
      on_report(report);
  });
}

bool Results::shows_rows() const
{
  return log.is_on_terminal() && !latest_row(run_report).empty();
}

void Results::add_cycle(CycleReport cycle, const bool more_to_come)
{
  const std::lock_guard guard(writing);
  run_report.cycles.push_back(std::move(cycle));
  const CycleReport &added = run_report.cycles.back();
  const Quantity &error = added.errors ? energy_error : error_estimate;
  const std::string line = "  cycle " + std::to_string(run_report.cycles.size() - 1) + " took " +
                           counted(added.steps, "step") + "; its " + std::string(error.heading) +
                           " is " + scientific_text(error.of(added), 2);
  log.keep(line);
  log.show(shows_rows() ? latest_row(run_report) : line);
  if (more_to_come) {
    directory().write_log(log.text());
    write_report(RunStatus::running);
  }
}

void Results::finish(const RunStatus status, const std::string &error)
{
  write_report(status);
  if (!run_report.cycles.empty()) {
    const std::string table = "\n" + cycle_table(run_report, TableUse::screen).text();
    shows_rows() ? log.keep(table) : log.line(table);
    log.line("\n" + results_text(run_report));
  }
  log.line("\nThe results are in " + settings.output.directory + ".");
  directory().write_log(log.text() + (error.empty() ? "" : "error: " + error + "\n"));
}
} // namespace wgmg::internal
