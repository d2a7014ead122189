#pragma once

#include "fe/reference_cell.h"
#include "io/run_settings.h"

namespace wgmg::internal
{
/// What a cycle adds to the memory of all ranks together. Its constants are fitted to measured
/// peaks, and lean to the high side.
class MemoryModel
{
public:
  MemoryModel(const RunSettings &settings, int n_ranks);

  double bytes(double n_cells) const;

  /// Leaves out half of the boundary faces.
  double unknowns(double n_cells) const;

private:
  // Bytes for each cell.
  double cell_matrices() const;
  double solver(double n_cells) const;
  double auxiliary_solver(double n_cells) const;
  double postprocessing() const;

  const RunSettings &settings;
  const int n_ranks;
  const ReferenceCell cell;
  const bool shares_matrices;

  // The numbers of functions on one cell.
  double n_boundary = 0, n_interior = 0, n_gradient = 0;

  /// Whether the solver may choose lines and classical coarsening, which take more.
  bool is_rough = false;
};
} // namespace wgmg::internal
