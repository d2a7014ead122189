// The program's own operator new, which asks for huge pages for large blocks. Most of the time in
// which deal.II builds a large mesh would otherwise go into page faults.

#include "base/array.h"

#include <new>

#ifndef __SANITIZE_ADDRESS__
void *operator new(const std::size_t bytes)
{
  void *memory = std::malloc(bytes > 0 ? bytes : 1);
  if (memory == nullptr)
    throw std::bad_alloc();
  wgmg::internal::advise_huge_pages(memory, bytes);
  return memory;
}

void operator delete(void *memory) noexcept
{
  std::free(memory);
}

void operator delete(void *memory, std::size_t /*bytes*/) noexcept
{
  std::free(memory);
}
#endif
