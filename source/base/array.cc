#include "base/array.h"

#include <sys/mman.h>

#include <cstdint>
#include <new>

namespace wgmg::internal
{
namespace
{
constexpr std::size_t huge_page = std::size_t(2) << 20;
}

void *allocate_large(const std::size_t bytes)
{
  void *memory = nullptr;
  if (posix_memalign(&memory, bytes >= 2 * huge_page ? huge_page : 64, bytes) != 0)
    throw std::bad_alloc();
  advise_huge_pages(memory, bytes);
  return memory;
}

void advise_huge_pages([[maybe_unused]] void *begin, [[maybe_unused]] const std::size_t bytes)
{
#ifdef MADV_HUGEPAGE
  if (bytes < 2 * huge_page)
    return;
  const std::size_t skipped = -reinterpret_cast<std::uintptr_t>(begin) % huge_page;
  madvise(static_cast<char *>(begin) + skipped, (bytes - skipped) / huge_page * huge_page,
          MADV_HUGEPAGE);
#endif
}
} // namespace wgmg::internal
