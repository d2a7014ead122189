#pragma once

#include "problem/formula/operations.h"

#include <cstdint>
#include <map>
#include <optional>
#include <tuple>

namespace wgmg::internal::formula
{
using NodeIndex = unsigned int;

/// Formulas as a graph in which equal subexpressions are one node and constant ones are folded.
/// Nodes 0, 1 and 2 are x, y and z. A node comes after its arguments.
class Graph
{
public:
  struct Node
  {
    const Operation *operation = nullptr; ///< none for variables and constants
    std::vector<NodeIndex> arguments;
    std::optional<double> constant;
    std::optional<unsigned int> face_variable = {};
  };

  /// Those of Field::reads_face: the normal's components are 0, 1 and 2.
  static constexpr unsigned int region_variable = 3, n_face_variables = 4;
  NodeIndex face_variable(unsigned int number);

  NodeIndex constant(double value);

  /// The node for an operation of all_operations().
  NodeIndex apply(std::string_view name, const std::vector<NodeIndex> &arguments);

  /// Copies formulas of another graph, with `coordinates` in place of x, y and z.
  std::vector<NodeIndex> insert(const Graph &other, std::vector<NodeIndex> roots,
                                const std::array<NodeIndex, 3> &coordinates = {0, 1, 2});

  /// The nodes that some formulas are made of, in rising order.
  std::vector<NodeIndex> nodes_of(const std::vector<NodeIndex> &roots) const;

  const Node &operator[](const NodeIndex i) const { return nodes[i]; }
  NodeIndex size() const { return nodes.size(); }

private:
  NodeIndex fold(const Operation &operation, const std::vector<NodeIndex> &arguments);
  NodeIndex integer_power(NodeIndex base, unsigned int exponent);
  std::optional<NodeIndex> cheap_power(NodeIndex base, double exponent);

  std::vector<Node> nodes = std::vector<Node>(3);
  std::map<unsigned int, NodeIndex> known_face_variables;
  std::map<std::uint64_t, NodeIndex> known_constants; ///< by their bits
  std::map<std::tuple<std::string_view, std::vector<NodeIndex>>, NodeIndex> known_operations;
};
} // namespace wgmg::internal::formula
