#include "mesh/import/mesh_file.h"

#include <wgmg/base/errors.h>

#include "base/encoding.h"

#include <boost/algorithm/string/case_conv.hpp>

#include <cstring>
#include <filesystem>
#include <fstream>

namespace wgmg::internal
{
namespace
{
std::string plain_text(const std::string &path, const std::string &bytes)
{
  std::optional<std::string> text =
      has_wide_characters(bytes) ? from_unicode(bytes) : from_code_page(bytes);
  if (!text)
    throw InputError(path + ": this is not a Gmsh mesh, or it is damaged UTF-16.\n"
                            "Save the mesh from Gmsh in format 4.1 or 2.2.");
  return with_plain_characters(std::move(*text));
}

/// A carriage return alone ends no comment in Gmsh, which so would skip the rest of the script.
bool has_lone_return(const std::string &bytes)
{
  for (std::size_t i = bytes.find('\r'); i < bytes.size() - 1; i = bytes.find('\r', i + 1))
    if (bytes[i + 1] != '\n' && bytes[i + 1] != '\r')
      return true;
  return false;
}
} // namespace

std::string read_whole_file(const std::string &path)
{
  const auto refuse = [&](const std::string &cause) {
    throw InputError(path + ": cannot read the mesh: " + cause +
                     ".\nGive the path of a mesh or model, such as a .msh or .geo file.");
  };
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error))
    refuse(error ? error.message() : "it is not a regular file");
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  const std::streamsize size = file.tellg();
  if (size < 0)
    refuse(std::strerror(errno));
  std::string bytes(size, '\0');
  if (!file.seekg(0).read(bytes.data(), size))
    refuse("it ends early");
  return bytes;
}

std::string read_msh_file(const std::string &path)
{
  std::string bytes = read_whole_file(path);
  // The header of a binary file holds the integer 1, and so zero bytes.
  if (!has_wide_characters(bytes) && bytes.find('\0') != std::string::npos)
    return bytes;
  return plain_text(path, bytes);
}

std::string companion_file(const std::string &path)
{
  std::filesystem::path other = path;
  const std::string given = other.extension(), extension = boost::to_lower_copy(given);
  if (extension != ".ele" && extension != ".node")
    return "";
  const std::string wanted = extension == ".ele" ? ".node" : ".ele";
  std::error_code ignored;
  if (!std::filesystem::exists(other.replace_extension(boost::to_upper_copy(wanted)), ignored))
    other.replace_extension(wanted);
  return other;
}

std::optional<std::string> mended_script(const std::string &path)
{
  const std::string bytes = read_whole_file(path);
  if (!has_wide_characters(bytes) && !has_lone_return(bytes))
    return std::nullopt;

  // A copy lies in another folder, from where it would not find the files that it names.
  std::string text = plain_text(path, bytes);
  for (const char *command : {"Include", "Merge", "FromFile", "FileExists", "CurrentDir"})
    if (text.find(command) != std::string::npos)
      throw InputError(path + ": Gmsh cannot read a script in UTF-16, or with CR alone as its line "
                              "ends.\nSave it in UTF-8, with LF or CRLF.");
  return text;
}
} // namespace wgmg::internal
