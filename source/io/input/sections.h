#pragma once

#include "io/input/parameters.h"
#include "io/run_settings.h"

/// The parts of read_settings(). Each fills its share of `settings`, and puts what it resolved,
/// such as `auto` or a relative path, back into the entries.
namespace wgmg::internal
{
void read_mesh(Parameters &parameters, RunSettings &settings);

/// The materials, the boundary conditions and the exact solution. Needs the mesh.
void read_problem(Parameters &parameters, RunSettings &settings);

/// The coefficient that the table gives, if it has files. Needs the mesh.
Field read_coefficient_table(Section &section, RunSettings &settings);

/// Refuses a mesh or a coefficient of a size that double precision cannot work with.
void check_sizes(Section &mesh_section, const RunSettings &settings);

/// Warns of those entries that are not at their default although they do nothing.
void warn_if_set(Section &section, const std::vector<std::string> &entries,
                 const std::string &reason, RunSettings &settings);
} // namespace wgmg::internal
