#pragma once

#include <wgmg/operators/linear_system.h>
#include <wgmg/postprocess/estimator.h>

#include "io/output/log.h"
#include "io/output/result_directory.h"
#include "io/run_settings.h"

namespace wgmg::internal
{
/// Passes what the cycles find to the terminal and the output directory. It touches the directory
/// only when there is something to write, by when the input has proved good. All is collective.
class Results
{
public:
  /// A directory that could not be written is an InputError.
  Results(const RunSettings &settings, const Communicator &comm, Log &log);

  // These two write the files of the cycle in work, if the settings ask for them.
  void write_matrices(const LinearSystem &system);
  void write_fields(const Flux &flux, const Estimate &estimate);

  void add_cycle(CycleReport cycle, bool more_to_come);
  void finish(RunStatus status, const std::string &error = "");

  const RunReport &report() const { return run_report; }

private:
  ResultDirectory &directory();
  void write_report(RunStatus status);

  const RunSettings &settings;
  const Communicator comm;
  Log &log;
  RunReport run_report;
  std::optional<ResultDirectory> opened;
};
} // namespace wgmg::internal
