#pragma once

#include <optional>
#include <string>

// Mesh files as users save them. These functions throw InputError.

namespace wgmg::internal
{
/// All bytes of a regular file.
std::string read_whole_file(const std::string &path);

/// A binary MSH file as it is, or else its text in UTF-8 with plain spaces and line ends.
std::string read_msh_file(const std::string &path);

/// The .node file of an .ele file and the reverse, or else an empty string.
std::string companion_file(const std::string &path);

/// The plain text of a script, if Gmsh would misread the file itself.
std::optional<std::string> mended_script(const std::string &path);
} // namespace wgmg::internal
