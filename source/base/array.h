#pragma once

#include <cstddef>
#include <cstdlib>
#include <utility>
#include <vector>

namespace wgmg::internal
{
/// Memory aligned for SIMD and, if large, on huge pages. Release it with std::free.
void *allocate_large(std::size_t bytes);

/// Asks the kernel to back the untouched parts of a range with huge pages.
void advise_huge_pages(void *begin, std::size_t bytes);

template <typename T>
struct LargeAllocator
{
  using value_type = T;

  LargeAllocator() = default;
  template <typename U>
  explicit LargeAllocator(const LargeAllocator<U> & /*other*/)
  {
  }

  T *allocate(const std::size_t n) { return static_cast<T *>(allocate_large(n * sizeof(T))); }
  void deallocate(T *pointer, std::size_t /*n*/) { std::free(pointer); }

  template <typename U, typename... Arguments>
  void construct(U *place, Arguments &&...arguments)
  {
    if constexpr (sizeof...(Arguments) == 0)
      ::new (static_cast<void *>(place)) U;
    else
      ::new (static_cast<void *>(place)) U(std::forward<Arguments>(arguments)...);
  }

  bool operator==(const LargeAllocator & /*other*/) const { return true; }
  bool operator!=(const LargeAllocator & /*other*/) const { return false; }
};

/// A vector for data that grows with the mesh. Unlike std::vector it leaves new entries unset
/// unless it is given a value, since touching fresh memory is a large part of the set-up time.
template <typename T>
using Array = std::vector<T, LargeAllocator<T>>;
} // namespace wgmg::internal
