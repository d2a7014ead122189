#pragma once

#include "io/input/parameters.h"

/// The parts of read_settings(). Each fills its share of `settings`, and puts what it resolved,
/// such as `auto` or a relative path, back into the entries.
namespace wgmg::internal
{
void read_mesh(Parameters &parameters, Settings &settings);

/// The materials, the boundary conditions and the exact solution. Needs the mesh.
void read_problem(Parameters &parameters, Settings &settings);

/// The coefficient that the table gives, if it has files. Needs the mesh.
Field read_coefficient_table(Section &section, Settings &settings);

/// The paths of the files that an entry lists, at most `most`. The entry then holds absolute paths.
std::vector<std::string> resolve_files(Section &section, const std::string &entry, std::size_t most,
                                       Settings &settings);

/// Warns of those entries that are not at their default although they do nothing.
void warn_if_set(Section &section, const std::vector<std::string> &entries,
                 const std::string &reason, Settings &settings);
} // namespace wgmg::internal
