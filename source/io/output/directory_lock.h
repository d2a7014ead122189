#pragma once

#include <filesystem>
#include <vector>

namespace wgmg::internal
{
/// Keeps other runs out of a directory. The lock is the kernel's, so it ends with the process,
/// however that ends.
class DirectoryLock
{
public:
  /// Makes the directory if need be. Throws InputError if another run holds it.
  explicit DirectoryLock(const std::string &path);
  DirectoryLock(const DirectoryLock &) = delete;
  DirectoryLock &operator=(const DirectoryLock &) = delete;

  /// Removes the folders that it made, if they are still empty.
  ~DirectoryLock();

private:
  std::vector<std::filesystem::path> made; ///< the deepest first
  int descriptor = -1;
};
} // namespace wgmg::internal
