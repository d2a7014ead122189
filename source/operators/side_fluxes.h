#pragma once

#include "fe/solution_values.h"
#include "operators/reduced_data.h"

// What the cell matrices say about the flux through single sides.

namespace wgmg::internal
{
/// Adds half the jump of each contact to the SolutionValues::side_offsets of a solution that has
/// all its other members.
void add_contact_steps(const ReducedData &data, const Solution &solution,
                       Array<double> &side_offsets);

/// The sum of the sizes of the flows through the boundary and periodic faces, without what the
/// sources add. It reads only the values on the faces. Collective.
double boundary_flow(const ReducedData &data, const Solution &solution);
} // namespace wgmg::internal
