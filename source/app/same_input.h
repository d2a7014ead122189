#pragma once

#include "base/communicator.h"
#include "io/run_settings.h"

namespace wgmg::internal
{
/// Each rank reads the input and runs a Gmsh script by itself. Throws an InputError unless all have
/// found the same, be it under other paths. Collective.
void check_same_input(const RunSettings &settings, const Communicator &comm);
} // namespace wgmg::internal
