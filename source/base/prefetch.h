#pragma once

#include <cstddef>
#include <cstdint>

namespace wgmg::internal
{
/// Asks for the cache line that lies `ahead` items from `place`, and may be outside its array.
/// Hardware prefetching does not follow accesses that are only roughly in order.
template <typename T>
[[gnu::always_inline]] inline void prefetch(const T *place, const std::ptrdiff_t ahead)
{
  const std::uintptr_t address = reinterpret_cast<std::uintptr_t>(place) + ahead * sizeof(T);
  __builtin_prefetch(reinterpret_cast<const void *>(address)); // NOLINT(performance-no-int-to-ptr)
}
} // namespace wgmg::internal
