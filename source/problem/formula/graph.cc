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
