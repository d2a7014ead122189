#pragma once

#include <wgmg/mesh/domain.h>

#include "base/communicator.h"

namespace wgmg::internal
{
/// Marks the locally owned cells that have a periodic face whose partner is cut finer. Collective.
template <int dim>
std::vector<bool> coarser_than_partner(const dealii::Triangulation<dim, dim> &triangulation,
                                       const std::vector<PeriodicPair> &pairs,
                                       const Communicator &comm);
} // namespace wgmg::internal
