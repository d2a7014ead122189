#pragma once

#include "problem/formula/graph.h"

#include <string>

namespace wgmg::internal::formula
{
inline constexpr std::size_t max_length = 100'000; ///< bytes
inline constexpr unsigned int max_nesting = 500;

/// The names that the user has defined.
struct Names
{
  std::map<std::string, double> constants;
  std::map<std::string, NodeIndex> definitions = {}; ///< their nodes in `graph`
  Graph graph = {};
  bool has_normal = false; ///< whether nx, ny and nz are known
};

/// Adds the formulas in `text` to the graph, and returns the node of each. Throws InputError.
std::vector<NodeIndex> parse(const std::string &text, const Names &names, Graph &graph);
} // namespace wgmg::internal::formula
