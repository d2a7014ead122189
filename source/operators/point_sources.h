#pragma once

#include <wgmg/fe/weak_space.h>

#include "base/array.h"

namespace wgmg::internal
{
/// Adds the point sources to (f, v_0) of the cells that hold them. Collective.
void add_point_sources(const WeakSpaceBase &space, const Problem &problem, Array<double> &moments);
} // namespace wgmg::internal
