#pragma once

#include <string>

// Any keyword of a grid that is neither applied nor harmless is named in a warning.

namespace wgmg::internal
{
/// For a deck that gives the mesh, or else only a table of values.
bool is_applied(const std::string &keyword, bool with_grid);

/// Whether it leaves the steady flow of one fluid as it is.
bool is_harmless(const std::string &keyword, bool with_grid);
} // namespace wgmg::internal
