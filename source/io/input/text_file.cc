#include "io/input/text_file.h"

#include <wgmg/base/errors.h>

#include "base/encoding.h"
#include "base/messages.h"

#include <boost/iostreams/device/array.hpp>
#include <boost/iostreams/filter/gzip.hpp>
#include <boost/iostreams/filtering_stream.hpp>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <optional>

namespace wgmg::internal
{
namespace
{
namespace fs = std::filesystem;

[[noreturn]] void fail_to_read(const std::string &path, const std::string &origin,
                               const std::string &cause)
{
  throw InputError((origin.empty() ? "" : origin + ": ") + "cannot read \"" + path +
                   "\": " + cause);
}

std::string read_at_most(std::istream &in, const std::size_t max_bytes)
{
  std::string bytes, buffer(1U << 16U, '\0');
  while (in && bytes.size() <= max_bytes) {
    in.read(buffer.data(), static_cast<std::streamsize>(buffer.size()));
    bytes.append(buffer, 0, in.gcount());
  }
  return bytes;
}

std::string unpacked(const std::string &packed, const std::string &path, const std::string &origin,
                     const std::size_t max_bytes)
{
  boost::iostreams::filtering_istream in;
  in.push(boost::iostreams::gzip_decompressor());
  in.push(boost::iostreams::array_source(packed.data(), packed.size()));
  std::string bytes = read_at_most(in, max_bytes);
  if (bytes.size() > max_bytes)
    fail_to_read(path, origin,
                 "it unpacks to more than the limit of " + with_commas(max_bytes) +
                     " bytes.\nCheck that it is the right file, and if so unpack it.");
  if (in.bad())
    fail_to_read(path, origin, "the gzip data is damaged or cut off.\nCopy or pack it again.");
  return bytes;
}
} // namespace

std::string read_bytes(const std::string &path, const std::string &origin,
                       const std::size_t max_bytes, const std::size_t max_unpacked)
{
  std::ifstream file(path, std::ios::binary);
  std::string bytes = read_at_most(file, max_bytes);
  if (bytes.size() > max_bytes)
    fail_to_read(path, origin,
                 "it is larger than the limit of " + with_commas(max_bytes) +
                     " bytes.\nCheck that it is the right file.");
  if (!file.eof())
    fail_to_read(path, origin, std::strerror(errno) + std::string(".\nCheck the path."));
  if (bytes.rfind("\x1f\x8b", 0) == 0)
    return unpacked(bytes, path, origin, std::min(max_bytes, max_unpacked));
  return bytes;
}

std::string as_one_line(const std::string &text)
{
  std::string line = with_plain_characters(text);
  std::replace(line.begin(), line.end(), '\n', ' ');
  return line;
}

std::string read_text_file(const std::string &path, const std::string &origin,
                           const std::size_t max_bytes, Remarks &remarks)
{
  return decoded(read_bytes(path, origin, max_bytes, max_bytes), path, origin, remarks);
}

std::string decoded(const std::string &bytes, const std::string &path, const std::string &origin,
                    Remarks &remarks)
{
  std::optional<std::string> text = from_unicode(bytes);
  if (!text && !has_wide_characters(bytes)) {
    remarks.push_back(note(path + " is not UTF-8, and is read as Windows-1252 (Latin-1)."));
    text = from_code_page(bytes);
  }
  if (!text || text->find('\0') != std::string::npos)
    fail_to_read(path, origin,
                 "it is not text, or it is damaged.\nSave it as plain text in UTF-8.");
  return with_plain_characters(std::move(*text));
}

std::string expand_home(const std::string &path)
{
  const char *home = std::getenv("HOME");
  return home != nullptr && path.compare(0, 2, "~/") == 0 ? home + path.substr(1) : path;
}

std::string find_input_file(const std::string &name, const std::string &folder,
                            const std::string &origin)
{
  std::error_code error;
  std::string path = fs::path(folder) / expand_home(name);
  std::string from_windows = path;
  std::replace(from_windows.begin(), from_windows.end(), '\\', '/');
  if (!fs::exists(path, error) && fs::exists(from_windows, error))
    path = from_windows;

  if (access(path.c_str(), R_OK) != 0)
    fail_to_read(path, origin,
                 std::strerror(errno) +
                     std::string(".\nA path in a file starts at that file's folder, and a path "
                                 "after --set at the working directory."));
  if (!fs::is_regular_file(path, error))
    fail_to_read(path, origin, "it is a folder or a device.\nName a file.");
  return path;
}

std::string absolute_path(const std::string &path)
{
  // The file's own name stays even if it is a link, since its ending tells its format.
  std::error_code error;
  const fs::path full = fs::absolute(path, error);
  const fs::path folder = fs::canonical(full.parent_path(), error);
  return error ? full : folder / full.filename();
}

double physical_memory()
{
  return static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
}
} // namespace wgmg::internal
