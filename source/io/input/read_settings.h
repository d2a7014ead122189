#pragma once

#include "io/input/variants.h"
#include "io/run_settings.h"

namespace wgmg::internal
{
/// Reads a parameter file with the mesh and the tables that it names, and checks them against each
/// other. Each override, such as `Solver/System=full`, wins over the file. Throws InputError.
///
/// It does not communicate, and gives the same on every rank.
RunSettings read_settings(const std::string &file, const std::vector<std::string> &overrides);

/// The same, on this member of a `Family` of meshes.
RunSettings read_settings(const Variant &variant, std::size_t member = 0);

/// Every entry with its default and its meaning, as a valid parameter file.
std::string default_parameters();
} // namespace wgmg::internal
