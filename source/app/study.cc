#include "app/study.h"

#include <wgmg/base/errors.h>

#include "app/run.h"
#include "base/messages.h"
#include "io/input/read_settings.h"
#include "io/output/directory_lock.h"
#include "io/output/formatting.h"
#include "io/output/report_files.h"
#include "io/output/result_directory.h"
#include "io/output/whole_file.h"

#include "io/output/result_names.h"
#include "io/output/tables.h"
#include <sstream>

namespace wgmg::internal
{
namespace
{
constexpr std::string_view comparison_name = "comparison.tex";

RunSettings read_together(const Variant &variant, const Communicator &comm,
                          const std::size_t member = 0)
{
  RunSettings settings;
  comm.together([&] { settings = read_settings(variant, member); });
  return settings;
}

std::function<RunSettings(std::size_t)> member_reader(const Variant &variant,
                                                      const Communicator &comm)
{
  return [&](const std::size_t member) { return read_together(variant, comm, member); };
}

void run_one(const Variant &variant, RunOptions options, const Communicator &comm, Log &log)
{
  log.phase("reading " + variant.file);
  const Stopwatch watch;
  RunSettings settings = read_together(variant, comm);
  options.reading_seconds = watch.seconds();
  options.read_member = member_reader(variant, comm);
  Variant cut = variant;
  cut.statements.push_back({"Mesh", "Cells", "simplices", {}});
  options.read_cut = member_reader(cut, comm);
  run(std::move(settings), options, comm, log);
}

std::string describe(const NamedTexts &varied)
{
  std::vector<std::string> parts;
  for (const auto &[entry, value] : varied)
    parts.push_back(entry + " = " + printable(value));
  return join(parts, "; ");
}

class StudyRunner
{
public:
  StudyRunner(std::vector<Variant> variants, const Communicator &comm, const bool quiet)
      : variants(std::move(variants)), comm(comm), quiet(quiet), log(comm, quiet)
  {
  }

  void check()
  {
    log.phase("checking " + with_commas(variants.size()) + " variants");
    for (const Variant &variant : variants)
      try {
        RunSettings settings = read_together(variant, comm);
        StudyRun &run = study.emplace_back(
            StudyRun{variant.varied, "run-" + std::to_string(study.size()), {}, ""});
        run.report.status = RunStatus::pending;
        run.report.element = settings.discretization;
        run.report.dim = settings.mesh.dim;
        run.report.title = settings.title;
        run.report.entries = settings.entries;
        folder = settings.output.directory;
        ResultDirectory::check(folder, {}, comm);
        settings.output.directory = folder / run.directory;
        std::ostringstream unseen; // the run itself gives its remarks
        Log silent(comm, true, {&unseen, &unseen});
        internal::run(std::move(settings), {true, 0, {}, member_reader(variant, comm)}, comm,
                      silent);
      } catch (const InputError &error) {
        throw InputError(error.what() +
                         ("\nThis is the variant with " + describe(variant.varied) + "."));
      }
    log.line("The input is valid for all " + with_commas(variants.size()) + " variants.");
  }

  void solve()
  {
    std::optional<DirectoryLock> lock;
    on_first_rank([&] { lock.emplace(folder); });
    for (const std::string_view name : {page_name, comparison_name})
      if (const std::string text = foreign_file_warning(folder, name); !text.empty())
        log.remark(warning(text));
    std::vector<std::string> unsolved;
    bool has_failed = false;
    for (std::size_t k = 0; k < study.size(); ++k) {
      log.line("\n" + study[k].directory + ": " + describe(study[k].varied));
      study[k].report.status = RunStatus::running;
      on_first_rank([&] { write(); });
      if (const RunStatus status = solve_one(k); status != RunStatus::solved) {
        study[k].report.status = status;
        unsolved.push_back(study[k].directory + " (" + describe(study[k].varied) +
                           "): " + study[k].error);
        has_failed = has_failed || status == RunStatus::failed;
      }
    }
    on_first_rank([&] { write(); });
    log.line("\nThe variants, each on its last mesh:\n" +
             comparison_table(study, TableUse::screen).text());
    log.line("\nThe study is in " + folder.string() + ".");
    const std::string message = "not all runs were solved.\n" + join(unsolved, "\n");
    if (has_failed)
      throw std::runtime_error(message);
    if (!unsolved.empty())
      throw NotConverged(message);
  }

private:
  RunStatus solve_one(const std::size_t k)
  {
    StudyRun &run = study[k];
    variants[k].statements.push_back({"", "Output directory", folder / run.directory, {}});
    const auto follow = [&](const RunReport &report) {
      for (std::size_t before = 0; before < k && report.pictures; ++before)
        study[before].report.pictures.reset(); // the study's page shows only the last
      run.report = report;
      if (report.status == RunStatus::interrupted)
        write();
    };
    try {
      Log own(comm, quiet);
      run_one(variants[k], {false, 0, follow}, comm, own);
      return RunStatus::solved;
    } catch (const NotConverged &error) {
      run.error = error.what();
      return RunStatus::not_converged;
    } catch (const std::exception &error) {
      // Only bad input is sure to be thrown on all ranks.
      if (comm.size() > 1 && dynamic_cast<const InputError *>(&error) == nullptr)
        throw;
      run.error = error.what();
      return RunStatus::failed;
    }
  }

  void write() const
  {
    write_whole_file(folder / "study.csv", study_csv(study));
    write_whole_file(folder / "study.tex", study_tex(study));
    write_whole_file(folder / "study.svg", study_svg(study));
    write_unless_foreign(folder, comparison_name, comparison_tex(study));
    write_unless_foreign(folder, page_name, study_html(study));
    write_whole_file(folder / "study.json", study_json(study));
  }

  void on_first_rank(const std::function<void()> &work) const
  {
    comm.together(comm.rank() == 0 ? work : [] {});
  }

  std::vector<Variant> variants;
  const Communicator comm;
  const bool quiet;
  Log log;
  std::filesystem::path folder;
  Study study;
};
} // namespace

void run_all(const CommandLine &command, const Communicator &comm)
{
  std::vector<Variant> variants;
  comm.together([&] { variants = expand(Variant(command.file, command.overrides)); });
  if (comm.min(double(variants.size())) != comm.max(double(variants.size())))
    throw InputError(
        command.file +
        ": the ranks have read different variants.\nGive every machine the same copy.");
  if (variants.size() == 1) {
    Log log(comm, command.quiet);
    run_one(variants[0], {command.validate}, comm, log);
    return;
  }
  StudyRunner runner(std::move(variants), comm, command.quiet);
  runner.check();
  if (!command.validate)
    runner.solve();
}
} // namespace wgmg::internal
