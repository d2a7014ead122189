#pragma once

#include <wgmg/operators/linear_system.h>
#include <wgmg/solver/auxiliary_space.h>

#include "io/output/result_directory.h"

namespace wgmg::internal
{
/// The rank's rows of a system's matrix, in the order and basis of its vectors. Collective.
std::vector<MatrixEntry> system_entries(const LinearSystem &system);

/// The same rows of the prolongation. In a full system, the cells take the extension of their
/// faces.
std::vector<MatrixEntry> prolongation_entries(const LinearSystem &system,
                                              const AuxiliarySpace &space);
} // namespace wgmg::internal
