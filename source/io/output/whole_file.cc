#include "io/output/whole_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <stdexcept>
#include <system_error>

namespace wgmg::internal
{
namespace
{
constexpr std::string_view temporary_suffix = ".wgmg-part";

/// The process number keeps two runs in one directory from writing into the same file.
std::string temporary_path(const std::string &path, const long owner)
{
  const std::size_t slash = path.rfind('/');
  const std::size_t name = slash == std::string::npos ? 0 : slash + 1;
  return path.substr(0, name) + "." + path.substr(name) + "." + std::to_string(owner) +
         std::string(temporary_suffix);
}
} // namespace

WholeFile::WholeFile(const std::string &path)
    : path(path), temporary(temporary_path(path, getpid())), must_remove(true)
{
  unlink(temporary.c_str());
  descriptor = open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor < 0)
    fail();
}

WholeFile::WholeFile(const std::string &path, const long owner)
    : path(path), temporary(temporary_path(path, owner)),
      descriptor(open(temporary.c_str(), O_WRONLY | O_APPEND | O_NOFOLLOW | O_CLOEXEC))
{
  if (descriptor < 0)
    fail();
}

WholeFile::~WholeFile()
{
  if (descriptor >= 0)
    ::close(descriptor);
  if (must_remove)
    unlink(temporary.c_str());
}

void WholeFile::append(std::string_view bytes)
{
  while (!bytes.empty()) {
    const ssize_t count = write(descriptor, bytes.data(), bytes.size());
    if (count >= 0)
      bytes.remove_prefix(count);
    else if (errno != EINTR)
      fail();
  }
}

void WholeFile::close()
{
  const int closing = descriptor;
  descriptor = -1;
  // A network file system tells of a full disk only now.
  if (closing >= 0 && ::close(closing) != 0 && errno != EINTR)
    fail();
}

void WholeFile::commit(const Sync sync)
{
  // EINVAL: the file system has no such thing.
  if (sync == Sync::yes && descriptor >= 0 && fsync(descriptor) != 0 && errno != EINVAL)
    fail();
  close();
  if (std::rename(temporary.c_str(), path.c_str()) != 0)
    fail();
  must_remove = false;
}

bool WholeFile::is_temporary(const std::string_view name)
{
  return name.size() > temporary_suffix.size() && name.front() == '.' &&
         name.substr(name.size() - temporary_suffix.size()) == temporary_suffix;
}

void WholeFile::fail() const
{
  const std::string cause = std::generic_category().message(errno);
  throw std::runtime_error("cannot write " + path + ": " + cause + ".");
}

void write_whole_file(const std::string &path, const std::string_view text, const Sync sync)
{
  WholeFile file(path);
  file.append(text);
  file.commit(sync);
}
} // namespace wgmg::internal
