#pragma once

#include <wgmg/operators/linear_system.h>
#include <wgmg/solver/solver_plan.h>

#include "io/output/result_directory.h"

namespace wgmg::internal
{
/// The rank's rows of a system's matrix, in the order and basis of its vectors. Collective.
std::vector<MatrixEntry> system_entries(const LinearSystem &system);

struct ProlongationEntries
{
  GlobalIndex n_columns;
  std::vector<MatrixEntry> entries;
};

/// The same rows of the prolongation from the conforming space if the settings name that, and else
/// from the split space. In a full system, the cells take the extension of their faces. Collective.
ProlongationEntries prolongation_entries(const LinearSystem &system,
                                         const SolverSettings &settings);
} // namespace wgmg::internal
