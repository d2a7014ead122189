#pragma once

#include <string>
#include <vector>

namespace wgmg::internal
{
/// What Gmsh has said about a file.
struct GmshLog
{
  std::string path;         ///< as the user named it
  std::string path_in_gmsh; ///< the name under which Gmsh got it, or its copy

  /// Throws Gmsh's first error so far as an InputError, and returns its warnings.
  std::vector<std::string> check() const;

  /// Turns Gmsh's "'FILE', line N: text" into "FILE:N: text".
  std::string locate(const std::string &message) const;
};
} // namespace wgmg::internal
