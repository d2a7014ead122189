#pragma once

#include "base/simd.h"

namespace wgmg::internal
{
/// Covers a block of `size` numbers with SIMD vectors: calls `work(a vector of zeros, its offset)`
/// for each. A vector that fills three quarters of a register is split in two, as it would go
/// through memory or through masks, and be several times slower.
template <std::size_t size, typename Work>
inline void for_each_piece(const Work &work)
{
  constexpr std::size_t last_width = size == 3 || (size == 6 && lanes == 8) ? size / 3 : 0;
  work(stdx::fixed_size_simd<double, size - last_width>(0.0), std::size_t(0));
  if constexpr (last_width > 0)
    work(stdx::fixed_size_simd<double, last_width>(0.0), size - last_width);
}

/// The numbers from `first` on, in a vector of the type of `like`.
template <typename Simd>
inline Simd load_like(const Simd & /*like*/, const double *first)
{
  return Simd(first, stdx::element_aligned);
}

template <typename Simd>
inline void store(const Simd &values, double *first)
{
  values.copy_to(first, stdx::element_aligned);
}
} // namespace wgmg::internal
