#include "problem/formula/graph.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace wgmg::internal::formula
{
NodeIndex Graph::constant(const double value)
{
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof(bits));
  const auto [place, is_new] = known_constants.try_emplace(bits, size());
  if (is_new)
    nodes.push_back({nullptr, {}, value});
  return place->second;
}

NodeIndex Graph::apply(const std::string_view name, const std::vector<NodeIndex> &arguments)
{
  const Operation *operation = find_operation(name);
  const auto is_constant = [&](const NodeIndex i) { return nodes[i].constant.has_value(); };
  if (std::all_of(arguments.begin(), arguments.end(), is_constant))
    return fold(*operation, arguments);

  if (const auto condition = nodes[arguments.front()].constant; condition && name == "if")
    return arguments[*condition != 0 ? 1 : 2];
  if (const auto exponent = nodes[arguments.back()].constant; exponent && name == "pow")
    if (const auto power = cheap_power(arguments.front(), *exponent))
      return *power;

  const auto [place, is_new] = known_operations.try_emplace({operation->name, arguments}, size());
  if (is_new)
    nodes.push_back({operation, arguments, std::nullopt});
  return place->second;
}

NodeIndex Graph::face_variable(const unsigned int number)
{
  const auto [place, is_new] = known_face_variables.try_emplace(number, size());
  if (is_new)
    nodes.push_back({nullptr, {}, std::nullopt, number});
  return place->second;
}

std::vector<NodeIndex> Graph::nodes_of(const std::vector<NodeIndex> &roots) const
{
  std::vector<bool> is_used(size());
  for (const NodeIndex root : roots)
    is_used[root] = true;
  std::vector<NodeIndex> used;
  for (NodeIndex i = size(); i-- > 0;)
    if (is_used[i]) {
      used.push_back(i);
      for (const NodeIndex argument : nodes[i].arguments)
        is_used[argument] = true;
    }
  return {used.rbegin(), used.rend()};
}

std::vector<NodeIndex> Graph::insert(const Graph &other, std::vector<NodeIndex> roots,
                                     const std::array<NodeIndex, 3> &coordinates)
{
  std::vector<NodeIndex> copies(other.size());
  for (const NodeIndex i : other.nodes_of(roots)) {
    Node node = other[i];
    for (NodeIndex &argument : node.arguments)
      argument = copies[argument];
    copies[i] = node.constant               ? constant(*node.constant)
                : node.face_variable        ? face_variable(*node.face_variable)
                : node.operation != nullptr ? apply(node.operation->name, node.arguments)
                                            : coordinates[i];
  }
  for (NodeIndex &root : roots)
    root = copies[root];
  return roots;
}

NodeIndex Graph::fold(const Operation &operation, const std::vector<NodeIndex> &arguments)
{
  std::array<Pack, 3> values = {};
  Operands operands = {};
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    values[i] = nodes[arguments[i]].constant.value_or(0) - Pack{}; // keeps the sign of a zero
    operands[i] = {&values[i], 0};
  }
  Pack result = {};
  operation.apply_accurately(1, operands, &result);
  return constant(result[0]);
}

NodeIndex Graph::integer_power(const NodeIndex base, const unsigned int exponent)
{
  if (exponent == 1)
    return base;
  const NodeIndex half = integer_power(base, exponent / 2);
  const NodeIndex square = apply("*", {half, half});
  return exponent % 2 == 0 ? square : apply("*", {square, base});
}

/// Small whole powers are products. Halves and quarters, as in r^(1/2), also take square roots.
std::optional<NodeIndex> Graph::cheap_power(const NodeIndex base, const double exponent)
{
  const double size = std::abs(exponent);
  if (!(size > 0 && size <= 16) || 4 * size != std::floor(4 * size))
    return std::nullopt;
  if (exponent < 0) {
    const std::optional<NodeIndex> power = cheap_power(base, size);
    return power ? std::optional(apply("/", {constant(1), *power})) : std::nullopt;
  }
  if (size == std::floor(size))
    return integer_power(base, static_cast<unsigned int>(size));
  return size < 2 ? cheap_power(apply("sqrt", {base}), 2 * size) : std::nullopt;
}
} // namespace wgmg::internal::formula
