#pragma once

#include "problem/enclosure.h"
#include "problem/formula/graph.h"

#include <memory>

namespace wgmg::internal::formula
{
/// Evaluates formulas on a whole patch, node by node, as a linear function plus an interval.
std::shared_ptr<const Encloser> make_encloser(const Graph &graph,
                                              const std::vector<NodeIndex> &roots);
} // namespace wgmg::internal::formula
