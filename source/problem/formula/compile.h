#pragma once

#include "problem/formula/graph.h"
#include <wgmg/problem/field.h>

namespace wgmg::internal::formula
{
/// The field whose components are these nodes.
///
/// With a `step`, a point at which the formula is not a number gets the value from that far beside
/// it, unless the values grow toward the point. That removes singularities such as sin(r)/r, which
/// derivatives of smooth functions have.
Field compile(const Graph &graph, const std::vector<NodeIndex> &roots, double step = 0);
} // namespace wgmg::internal::formula
