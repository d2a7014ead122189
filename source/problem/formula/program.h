#pragma once

#include "problem/formula/graph.h"

namespace wgmg::internal::formula
{
/// A Field::Evaluator that runs one operation after another, each over a block of points, so that
/// the cost of interpreting is shared among them. A point's value does not depend on its place in
/// the call, since all points go through the same SIMD code.
class Program
{
public:
  /// `roots` holds the node of each component.
  Program(const Graph &graph, const std::vector<NodeIndex> &roots);

  void operator()(std::size_t n, const double *coordinates, double *values) const;

  /// As in Field.
  bool reads_face() const { return n_variables > 3; }

private:
  static constexpr std::size_t block_size = 256; ///< points in a register
  static constexpr std::size_t packs_per_block = block_size / n_lanes;

  /// A register, of which the first start out with the variables, or a constant.
  struct Slot
  {
    bool is_constant = false;
    std::size_t index = 0;
  };

  struct Instruction
  {
    const Operation *operation;
    std::array<Slot, 3> arguments;
    std::size_t result;
  };

  Operand operand(Slot slot, const Pack *registers) const;

  std::vector<Pack> constants;
  std::vector<Instruction> instructions;
  std::vector<Slot> results;
  std::size_t n_variables = 3, n_registers = 3;
};
} // namespace wgmg::internal::formula
