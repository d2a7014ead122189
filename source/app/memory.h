#pragma once

#include "base/communicator.h"
#include "io/run_settings.h"

namespace wgmg::internal
{
/// The most bytes that this process has held.
double peak_memory();

/// Compares a model of a cycle's memory with what the machines had free at the start.
class MemoryBudget
{
public:
  /// Collective.
  MemoryBudget(const RunSettings &settings, const Communicator &comm);

  /// Throws an InputError if a mesh that the run is sure to reach will not fit.
  void check_whole_run() const;

  /// Why the next mesh will not fit, if so.
  std::optional<std::string> check_next_cycle(GlobalIndex n_cells, GlobalIndex n_marked) const;

private:
  /// Of all ranks together.
  double bytes(double n_cells) const;
  double unknowns(double n_cells) const;
  std::string shortage(double n_cells) const;

  const RunSettings &settings;
  const int n_ranks;
  double available = 0; ///< to all ranks together
};
} // namespace wgmg::internal
