#pragma once

#include "io/run_settings.h"

#include <mpi.h>

namespace wgmg::internal
{
/// The bounds of the effective values, from the settings of a deck with its cells cut into
/// tetrahedra, after some uniform refinements. The bound on polytopes needs flat faces and
/// star-shaped cells, which a folded grid seldom has. Empty if there are none. Collective.
std::vector<std::array<double, 2>> bounds_on_cut_grid(RunSettings cut, unsigned int refinements,
                                                      MPI_Comm comm);
} // namespace wgmg::internal
