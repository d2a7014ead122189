#include "app/memory.h"

#include <wgmg/base/errors.h>

#include "app/process/machine.h"
#include "base/messages.h"
#include "operators/reduced_data.h"

#include <algorithm>
#include <cmath>

namespace wgmg::internal
{
namespace
{
std::string in_units(const double bytes)
{
  if (bytes < 1e9)
    return to_text(std::round(bytes / 1e6)) + " MB";
  return to_text(bytes < 1e11 ? std::round(bytes / 1e8) / 10 : std::round(bytes / 1e9)) + " GB";
}
} // namespace

MemoryBudget::MemoryBudget(const RunSettings &settings, const Communicator &comm)
    : settings(settings), comm(comm), model{settings, comm.size()},
      available(comm.min(free_memory(comm)) * comm.size()), peak_at_start(peak_memory())
{
}

std::string MemoryBudget::shortage(const double n_cells, const double bytes) const
{
  return to_text(n_cells) + " cells and about " + to_text(model.unknowns(n_cells)) +
         " unknowns, would need about " + in_units(bytes) + " of memory, and " +
         in_units(available) + " are free.";
}

void MemoryBudget::follow(const ReducedOperator &matrix, const SolverPlan &plan)
{
  model.plan = plan;
  const auto &batches = matrix.data().matrices.sorted.batches;
  const auto n_unshared = std::count_if(batches.begin(), batches.end(), [](const auto &batch) {
    return batch.shape == invalid_index;
  });
  model.unshared = double(comm.total(n_unshared)) / double(comm.total(batches.size()));
}

double MemoryBudget::free_bytes() const
{
  return std::max(1.0, available - comm.sum(peak_memory() - peak_at_start));
}

double MemoryBudget::first_cells() const
{
  return std::ldexp(double(settings.mesh.n_cells()),
                    settings.mesh.dim * int(settings.mesh.refinements));
}

std::string MemoryBudget::other_cures() const
{
  return std::string(settings.solver.method == Method::direct ? ", choose Solver/Method = CG"
                                                              : "") +
         (settings.discretization.degree > 0 ? ", lower Discretization/Degree" : "") +
         ", or use more machines.";
}

void MemoryBudget::check_first_mesh() const
{
  if (const double bytes = model.bytes(first_cells()); !(bytes <= available))
    throw InputError("the first mesh, of " + shortage(first_cells(), bytes) +
                     "\nLower Mesh/Initial refinements or Mesh/Subdivisions" + other_cures());
}

void MemoryBudget::check_whole_run() const
{
  check_first_mesh();
  const RefinementSettings &rules = settings.refinement;
  const double growth = 1 << settings.mesh.dim;
  double n_cells = first_cells();
  for (unsigned int cycle = 1;
       cycle < rules.cycles && !rules.adaptive && settings.family_size == 0 &&
       rules.target_estimate + rules.target_error == 0;
       ++cycle) {
    // The count leaves out half the boundary faces, and so must not be taken as exact.
    if (rules.maximum_unknowns > 0 &&
        1.1 * model.unknowns(n_cells) >= double(rules.maximum_unknowns))
      return;
    n_cells *= growth;
    if (model.bytes(n_cells) > available)
      throw InputError("the mesh of cycle " + std::to_string(cycle) + ", of " +
                       shortage(n_cells, model.bytes(n_cells)) + "\nLower Refinement/Cycles to " +
                       std::to_string(cycle) + other_cures());
  }
}

std::optional<std::string> MemoryBudget::check_next_cycle(const GlobalIndex n_cells,
                                                          const GlobalIndex n_marked) const
{
  // Keeping a mesh conforming or graded cuts more cells than are marked.
  const double growth = 1 << settings.mesh.dim;
  const bool bisects = settings.refinement.adaptive && settings.mesh.kind != CellKind::hypercube;
  const double added = double(n_marked) * (bisects ? settings.mesh.dim : 1.3 * (growth - 1));
  const double next = std::min(double(n_cells) + added, growth * double(n_cells));

  // Where the run so far has taken more than the model says, so will the next cycle.
  const double excess = comm.sum(peak_memory() - peak_at_start) / model.bytes(double(n_cells));
  const double needed = std::max(excess, 1.0) * model.bytes(next);
  if (needed <= available)
    return std::nullopt;
  return "The next mesh, of " + shortage(std::round(next), needed);
}
} // namespace wgmg::internal
