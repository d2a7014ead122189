#pragma once

#include "problem/formula/graph.h"

#include <string>

namespace wgmg::internal::formula
{
inline constexpr std::size_t max_length = 100'000; ///< bytes
inline constexpr unsigned int max_nesting = 500;

/// Adds the formulas in `text` to the graph, and returns the node of each. Throws InputError.
std::vector<NodeIndex> parse(const std::string &text,
                             const std::map<std::string, double> &constants, Graph &graph);
} // namespace wgmg::internal::formula
