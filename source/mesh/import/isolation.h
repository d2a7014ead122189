#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace wgmg::internal
{
/// A file in memory. It has no folder, so nothing can lie beside it, and it leaves nothing behind.
class MemoryFile
{
public:
  MemoryFile();
  MemoryFile(const MemoryFile &) = delete;
  MemoryFile &operator=(const MemoryFile &) = delete;
  ~MemoryFile();

  void append(std::string_view bytes) const;
  std::string path() const;

private:
  int descriptor;
};

/// Returns the result of `work`, which runs Gmsh or OPM, the `library`, on the file `path` in a
/// child process without terminal. These keep global state, print, and may exit or crash; none of
/// that reaches the caller. Exceptions are passed on, and an exit or crash becomes an InputError.
std::string run_isolated(const std::string &library, const std::string &path,
                         const std::function<std::string()> &work);
} // namespace wgmg::internal
