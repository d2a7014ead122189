#include "problem/formula/program.h"

#include <algorithm>
#include <cstring>

namespace wgmg::internal::formula
{
namespace
{
/// How often each node is read on the way to the roots, they included.
std::vector<unsigned int> count_uses(const Graph &graph, const std::vector<NodeIndex> &roots)
{
  std::vector<unsigned int> uses(graph.size());
  for (const NodeIndex root : roots)
    ++uses[root];
  for (NodeIndex i = graph.size(); i-- > 0;)
    if (uses[i] > 0)
      for (const NodeIndex argument : graph[i].arguments)
        ++uses[argument];
  return uses;
}

/// Spare lanes repeat the last value, so they never lead a function onto its slow path.
void load(const std::size_t n, const double *values, Pack *packs)
{
  const std::size_t n_full = n / n_lanes;
  for (std::size_t i = 0; i < n_full; ++i)
    std::memcpy(packs + i, values + i * n_lanes, sizeof(Pack));
  if (n % n_lanes != 0)
    for (std::size_t lane = 0; lane < n_lanes; ++lane)
      packs[n_full][lane] = values[std::min(n_full * n_lanes + lane, n - 1)];
}

void store(const std::size_t n, const Operand &operand, double *values)
{
  if (operand.step == 0)
    std::fill_n(values, n, operand[0][0]);
  else
    std::memcpy(values, operand.packs, n * sizeof(double));
}
} // namespace

Program::Program(const Graph &graph, const std::vector<NodeIndex> &roots)
{
  std::vector<unsigned int> uses = count_uses(graph, roots);
  std::vector<Slot> slots = {{false, 0}, {false, 1}, {false, 2}};
  slots.resize(graph.size());
  std::vector<std::size_t> free_registers;
  for (NodeIndex i = 3; i < graph.size(); ++i)
    if (const std::optional<unsigned int> number = graph[i].face_variable; number && uses[i] > 0) {
      slots[i] = {false, 3 + *number};
      n_registers = n_variables = 3 + Graph::n_face_variables;
    }

  for (NodeIndex i = 3; i < graph.size(); ++i) {
    const Graph::Node &node = graph[i];
    if (uses[i] == 0 || node.face_variable)
      continue;
    if (node.constant) {
      slots[i] = {true, constants.size()};
      constants.push_back(*node.constant - Pack{});
      continue;
    }
    std::array<Slot, 3> arguments = {};
    for (std::size_t a = 0; a < node.arguments.size(); ++a) {
      arguments[a] = slots[node.arguments[a]];
      if (--uses[node.arguments[a]] == 0 && !arguments[a].is_constant)
        free_registers.push_back(arguments[a].index);
    }
    if (free_registers.empty())
      free_registers.push_back(n_registers++);
    slots[i] = {false, free_registers.back()};
    free_registers.pop_back();
    instructions.push_back({node.operation, arguments, slots[i].index});
  }
  for (const NodeIndex root : roots)
    results.push_back(slots[root]);
}

Operand Program::operand(const Slot slot, const Pack *registers) const
{
  return slot.is_constant ? Operand{&constants[slot.index], 0}
                          : Operand{registers + slot.index * packs_per_block, 1};
}

void Program::operator()(const std::size_t n, const double *coordinates, double *values) const
{
  thread_local std::vector<Pack> memory;
  if (memory.size() < n_registers * packs_per_block)
    memory.resize(n_registers * packs_per_block);
  Pack *const registers = memory.data();

  for (std::size_t first = 0; first < n; first += block_size) {
    const std::size_t size = std::min(block_size, n - first);
    for (std::size_t d = 0; d < n_variables; ++d)
      load(size, coordinates + d * n + first, registers + d * packs_per_block);
    for (const auto &[operation, arguments, result] : instructions)
      operation->apply((size + n_lanes - 1) / n_lanes,
                       {operand(arguments[0], registers), operand(arguments[1], registers),
                        operand(arguments[2], registers)},
                       registers + result * packs_per_block);
    for (std::size_t c = 0; c < results.size(); ++c)
      store(size, operand(results[c], registers), values + c * n + first);
  }
}
} // namespace wgmg::internal::formula
