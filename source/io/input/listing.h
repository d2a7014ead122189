#pragma once

#include "io/input/parameters.h"

namespace wgmg::internal
{
/// Every entry with its present value, as a parameter file.
std::string list_values(const Parameters &parameters);
} // namespace wgmg::internal
