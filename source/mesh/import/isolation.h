#pragma once

#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>
#include <boost/serialization/array.hpp>
#include <boost/serialization/map.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/vector.hpp>

#include <functional>
#include <sstream>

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

/// The same for a result that Boost can serialize.
template <typename Work>
auto in_own_process(const std::string &library, const std::string &path, const Work &work)
{
  std::istringstream packed(run_isolated(library, path, [&] {
    const auto result = work();
    std::ostringstream bytes;
    boost::archive::binary_oarchive(bytes) << result;
    return bytes.str();
  }));
  decltype(work()) result;
  boost::archive::binary_iarchive(packed) >> result;
  return result;
}
} // namespace wgmg::internal
