#pragma once

#include "base/communicator.h"

// What the kernel says about memory, in bytes.

namespace wgmg::internal
{
/// The most that this process has held.
double peak_memory();

/// What this rank may still take, if all on its machine take the same. Collective.
double free_memory(const Communicator &comm);

/// Lets the allocator use freed blocks again. By default it returns the large ones to the kernel,
/// which then spends a tenth of a large run on clearing new pages.
void keep_freed_memory();
} // namespace wgmg::internal
