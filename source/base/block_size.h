#pragma once

#include <cstddef>
#include <type_traits>

namespace wgmg::internal
{
/// Calls `work` with a block size as a compile-time constant if it is one that faces have up to
/// degree 2, and otherwise with the constant zero.
template <typename Work>
void with_block_size(const std::size_t size, const Work &work)
{
  const auto attempt = [&](const auto constant) {
    if (size == constant)
      work(constant);
    return size == constant;
  };
  using std::integral_constant, std::size_t;
  if (!(attempt(integral_constant<size_t, 1>()) || attempt(integral_constant<size_t, 2>()) ||
        attempt(integral_constant<size_t, 3>()) || attempt(integral_constant<size_t, 4>()) ||
        attempt(integral_constant<size_t, 6>()) || attempt(integral_constant<size_t, 9>())))
    work(integral_constant<size_t, 0>());
}
} // namespace wgmg::internal
