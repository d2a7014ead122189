#pragma once

#include <string>

namespace wgmg::internal
{
/// The text of a Nastran file with that of the files it includes, which Gmsh would drop. Throws
/// InputError for nodes in a local coordinate system, which Gmsh would misplace.
std::string whole_nastran_text(const std::string &path);
} // namespace wgmg::internal
