#pragma once

#include <wgmg/operators/linear_system.h>
#include <wgmg/postprocess/continuous_solution.h>
#include <wgmg/postprocess/estimator.h>

#include "app/process/sudden_end.h"
#include "io/output/directory_lock.h"
#include "io/output/log.h"
#include "io/output/result_directory.h"
#include "io/run_settings.h"

#include <mutex>

namespace wgmg::internal
{
/// Passes what the cycles find to the terminal and the output directory. It touches the directory
/// only when there is something to write, by when the input has proved good. All is collective.
class Results
{
public:
  /// A directory that could not be written is an InputError.
  Results(const RunSettings &settings, const Communicator &comm, Log &log);

  /// Keeps other runs out of the directory, and from now on records how this one ends.
  void claim(std::function<void(const RunReport &)> listener);

  /// Notes in the summary that the run ends early. It needs no other rank, and may be called from
  /// another thread.
  void abandon(RunStatus status) noexcept;

  /// Leaves the directory as it was found, after bad input and before anything is written.
  void withdraw() const;

  bool has_written() const { return opened.has_value(); }

  // These write the files of the cycle in work, if the settings ask for them.
  void write_matrices(const LinearSystem &system);
  void write_fields(const Flux &flux, const std::optional<ContinuousSolution> &continuous,
                    const Estimate &estimate);
  void write_lines(const Solution &solution, const std::optional<ContinuousSolution> &continuous);
  void write_pictures(const Solution &solution);

  void add_cycle(CycleReport cycle, bool more_to_come);
  void finish(RunStatus status, const std::string &error = "");

  const RunReport &report() const { return run_report; }

private:
  ResultDirectory &directory();
  void write_report(RunStatus status);

  /// Whether the table is printed row by row, and not whole at the end.
  bool shows_rows() const;

  const RunSettings &settings;
  const Communicator comm;
  Log &log;
  RunReport run_report;
  std::function<void(const RunReport &)> on_report;
  std::optional<DirectoryLock> lock;
  std::optional<ResultDirectory> opened;
  std::recursive_timed_mutex writing;
  std::optional<SuddenEnd> sudden_end;
};
} // namespace wgmg::internal
