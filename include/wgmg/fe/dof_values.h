#pragma once

#include <wgmg/base/vector.h>
#include <wgmg/fe/solution.h>

namespace wgmg
{
/// A solution as a vector of `space.dof_handler()`, with ghost values, for DataOut, FEValues and
/// VectorTools. The values of a face lie at its support points, in the frame of the face's own
/// vertices. Collective.
template <int dim>
Vector dof_values(const WeakSpace<dim> &space, const Solution &solution);
} // namespace wgmg
