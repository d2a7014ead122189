#pragma once

#include <array>
#include <cstddef>
#include <string_view>
#include <vector>

namespace wgmg::internal::formula
{
#if defined(__AVX512F__)
inline constexpr std::size_t n_lanes = 8;
#elif defined(__AVX2__)
inline constexpr std::size_t n_lanes = 4;
#else
inline constexpr std::size_t n_lanes = 2;
#endif

/// The values at as many points as fit in a SIMD register.
using Pack = double __attribute__((vector_size(n_lanes * sizeof(double))));

/// An array of packs, or with `step` zero, one pack that stands for all.
struct Operand
{
  const Pack *packs;
  std::size_t step;

  Pack operator[](const std::size_t i) const { return packs[i * step]; }
};

using Operands = std::array<Operand, 3>;

/// An operator or a function that formulas can use.
struct Operation
{
  std::string_view name;
  unsigned int n_arguments;

  /// Computes `n` packs. The result may overwrite an operand.
  void (*apply)(std::size_t n, const Operands &operands, Pack *result);

  /// The same, as accurately as the C library can: SIMD functions are off by up to 4 ulp.
  void (*apply_accurately)(std::size_t n, const Operands &operands, Pack *result);
};

const std::vector<Operation> &all_operations();

/// The operation of that name, or nullptr. The unary minus is named "~".
const Operation *find_operation(std::string_view name);
} // namespace wgmg::internal::formula
