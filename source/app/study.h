#pragma once

#include "app/process/command_line.h"
#include "base/communicator.h"

namespace wgmg::internal
{
/// Runs the command's parameter file, or if that has variants, checks them all and then runs each
/// in a folder of its own. If some do not end as solved, it throws after the last. Collective.
void run_all(const CommandLine &command, const Communicator &comm);
} // namespace wgmg::internal
