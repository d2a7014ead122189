#pragma once

#include "app/memory_model.h"
#include "base/communicator.h"

namespace wgmg::internal
{
/// Compares a model of a cycle's memory with what the machines had free at the start.
class MemoryBudget
{
public:
  /// Collective.
  MemoryBudget(const RunSettings &settings, const Communicator &comm);

  /// From here on, the model counts with this operator and plan. Collective.
  void follow(const ReducedOperator &matrix, const SolverPlan &plan);

  // These throw an InputError if the first mesh will not fit, or a later one that the run is sure
  // to reach.
  void check_first_mesh() const;
  void check_whole_run() const;

  /// What the run has left of that memory. Collective.
  double free_bytes() const;

  /// Why the next mesh will not fit, if so. Collective.
  std::optional<std::string> check_next_cycle(GlobalIndex n_cells, GlobalIndex n_marked) const;

private:
  double first_cells() const;
  std::string other_cures() const;
  std::string shortage(double n_cells, double bytes) const;

  const RunSettings &settings;
  const Communicator comm;
  MemoryModel model;
  const double available; ///< to all ranks together
  const double peak_at_start;
};
} // namespace wgmg::internal
