#include "io/output/directory_lock.h"

#include <wgmg/base/errors.h>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

namespace wgmg::internal
{
DirectoryLock::DirectoryLock(const std::string &path)
{
  namespace fs = std::filesystem;
  std::error_code error; // is reported when the results are written
  for (fs::path folder = fs::absolute(path); !fs::exists(folder, error) && !error;
       folder = folder.parent_path())
    made.push_back(folder);
  fs::create_directories(path, error);

  // A file system without locks is no reason to refuse.
  descriptor = open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor >= 0 && flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    close(descriptor);
    throw InputError("another run of wgmg is writing to \"" + path +
                     "\".\nWait for its end, or set \"Output directory\" to another folder.");
  }
}

DirectoryLock::~DirectoryLock()
{
  for (const std::filesystem::path &folder : made)
    rmdir(folder.c_str());
  if (descriptor >= 0)
    close(descriptor);
}
} // namespace wgmg::internal
