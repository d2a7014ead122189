#include "app/same_input.h"

#include <wgmg/base/errors.h>

#include "mesh/topology.h"

#include <boost/container_hash/hash.hpp>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <sstream>

namespace wgmg::internal
{
namespace
{
template <typename T>
void add(std::size_t &hash, const T *items, const std::size_t count)
{
  const std::string_view bytes(reinterpret_cast<const char *>(items), count * sizeof(T));
  boost::hash_combine(hash, std::hash<std::string_view>()(bytes));
}

/// A pipe cannot be read again, and counts as empty.
std::size_t hash_of_file(const std::string &path)
{
  std::size_t hash = 0;
  if (std::error_code error; !std::filesystem::is_regular_file(path, error))
    return hash;
  std::string buffer(1U << 16U, '\0');
  for (std::ifstream file(path, std::ios::binary); file;) {
    file.read(buffer.data(), std::streamsize(buffer.size()));
    add(hash, buffer.data(), file.gcount());
  }
  return hash;
}

/// Leaves out the lines that may hold paths, which the files' contents stand for.
std::size_t hash_of_entries(const RunSettings &settings)
{
  std::size_t hash = settings.input_files.size();
  std::istringstream lines(settings.as_used);
  for (std::string line; std::getline(lines, line);)
    if (line.find("= /") == std::string::npos && line.find("= \"/") == std::string::npos)
      add(hash, line.data(), line.size());
  return hash;
}

bool differs(const std::size_t hash, const Communicator &comm)
{
  const auto number = double(hash % (std::size_t(1) << 53U));
  return comm.min(number) != comm.max(number);
}
} // namespace

void check_same_input(const RunSettings &settings, const Communicator &comm)
{
  if (comm.size() == 1)
    return;
  const std::string cure = ".\nGive every machine the same copy, and do not change it while the "
                           "run starts.";
  if (differs(hash_of_entries(settings), comm))
    throw InputError(settings.input_files.front() + ": the ranks have read different entries" +
                     cure);
  const auto &files = settings.input_files;
  const auto other = std::find_if(files.begin(), files.end(), [&](const std::string &path) {
    return differs(hash_of_file(path), comm);
  });
  if (other != files.end())
    throw InputError(*other + ": this file is not the same for all ranks" + cure);
  if (differs(hash_of(settings.mesh), comm))
    throw InputError("Mesh/File: Gmsh has made different meshes on different ranks.\n"
                     "Save the mesh once, and name the .msh file.");
}
} // namespace wgmg::internal
