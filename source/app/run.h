#pragma once

#include "io/output/log.h"
#include "io/report.h"
#include "io/run_settings.h"

#include <functional>
#include <stdexcept>

namespace wgmg::internal
{
/// The solver ran out of steps. The cycles before are written.
class NotConverged : public std::runtime_error
{
public:
  using std::runtime_error::runtime_error;
};

struct RunOptions
{
  bool validate_only = false;
  double reading_seconds = 0; ///< they count toward the first mesh

  /// Gets each report that is written, on the first rank.
  std::function<void(const RunReport &)> on_report = {};

  /// Reads the settings anew, on another mesh of a family. Collective.
  std::function<RunSettings(std::size_t)> read_member = {};

  /// The same with `Mesh/Cells = simplices`.
  std::function<RunSettings(std::size_t)> read_cut = {};
};

/// The loop solve, estimate, mark, refine, with all its output. Collective.
void run(RunSettings settings, const RunOptions &options, const Communicator &comm, Log &log);
} // namespace wgmg::internal
