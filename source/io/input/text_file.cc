#include "io/input/text_file.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"

#include <iconv.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <optional>
#include <sstream>

namespace wgmg::internal
{
namespace
{
namespace fs = std::filesystem;
using namespace std::string_view_literals;

[[noreturn]] void fail_to_read(const std::string &path, const std::string &origin,
                               const std::string &cause)
{
  throw InputError((origin.empty() ? "" : origin + ": ") + "cannot read \"" + path +
                   "\": " + cause);
}

std::string read_bytes(const std::string &path, const std::string &origin,
                       const std::size_t max_bytes)
{
  std::ifstream file(path, std::ios::binary);
  std::string bytes, buffer(1U << 16U, '\0');
  while (file && bytes.size() <= max_bytes) {
    file.read(buffer.data(), static_cast<std::streamsize>(buffer.size()));
    bytes.append(buffer, 0, file.gcount());
  }
  if (bytes.size() > max_bytes)
    fail_to_read(path, origin,
                 "it is larger than the limit of " + with_commas(max_bytes) +
                     " bytes.\nCheck that it is the right file.");
  if (!file.eof())
    fail_to_read(path, origin, std::strerror(errno) + std::string(".\nCheck the path."));
  return bytes;
}

bool is_ascii(const std::string &bytes)
{
  return std::all_of(bytes.begin(), bytes.end(),
                     [](const unsigned char c) { return c - 1U < 127; });
}

/// The bytes as UTF-8, if they are valid in this encoding.
std::optional<std::string> convert(std::string &bytes, const char *encoding)
{
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    return std::nullopt;
  std::string text(3 * bytes.size(), '\0');
  char *in = bytes.data(), *out = text.data();
  std::size_t in_left = bytes.size(), out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  text.resize(text.size() - out_left);
  return in_left == 0 ? std::optional(std::move(text)) : std::nullopt;
}

/// Without a byte-order mark, UTF-16 shows by the zero byte in its first character.
const char *likely_encoding(const std::string_view bytes)
{
  if (bytes.substr(0, 4) == "\xFF\xFE\0\0"sv || bytes.substr(0, 4) == "\0\0\xFE\xFF"sv)
    return "UTF-32";
  if (bytes.substr(0, 2) == "\xFF\xFE" || bytes.substr(0, 2) == "\xFE\xFF")
    return "UTF-16";
  if (bytes.size() >= 2 && (bytes[0] == 0 || bytes[1] == 0))
    return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
  return "UTF-8";
}

/// Line by line, since a file that went through several editors may mix code pages with UTF-8.
std::string decode_legacy(const std::string &bytes)
{
  std::string text;
  std::istringstream lines(bytes);
  for (std::string line; std::getline(lines, line); text += '\n')
    for (const char *encoding : {"UTF-8", "WINDOWS-1252", "ISO-8859-1"})
      if (const auto decoded = is_ascii(line) ? line : convert(line, encoding)) {
        text += *decoded;
        break;
      }
  return text;
}

std::optional<std::string> decode(std::string bytes, const std::string &path,
                                  std::vector<std::string> &remarks)
{
  if (is_ascii(bytes))
    return bytes;
  if (bytes.compare(0, 3, "\xEF\xBB\xBF") == 0)
    bytes.erase(0, 3);
  const char *encoding = likely_encoding(bytes);
  if (std::optional<std::string> text = convert(bytes, encoding); text || encoding != "UTF-8"sv)
    return text;
  remarks.push_back("note: " + path + " is not UTF-8, and is read as Windows-1252 (Latin-1).");
  return decode_legacy(bytes);
}
} // namespace

std::string with_plain_characters(const std::string &text)
{
  using Replacement = std::pair<std::string_view, std::string_view>;
  static const std::vector<Replacement> replacements = {
      {"\r\r\n", "\n"}, {"\r\n", "\n"},  {"\r", "\n"},    {"\t", " "},     {"\f", " "},
      {"\v", " "},      {"\x1A", " "},   {"\u00A0", " "}, {"\u2007", " "}, {"\u2009", " "},
      {"\u202F", " "},  {"\u3000", " "}, {"\u200B", ""},  {"\uFEFF", ""},  {"\u2212", "-"}};
  std::string plain;
  plain.reserve(text.size());
  for (std::size_t i = 0; i < text.size();) {
    const auto byte = static_cast<unsigned char>(text[i]);
    const auto starts_here = [&](const Replacement &r) {
      return text.compare(i, r.first.size(), r.first) == 0;
    };
    const auto found = (byte >= ' ' && byte < 0x80) || byte == '\n'
                           ? replacements.end()
                           : std::find_if(replacements.begin(), replacements.end(), starts_here);
    if (found == replacements.end())
      plain += text[i++];
    else {
      plain += found->second;
      i += found->first.size();
    }
  }
  return plain;
}

std::string as_one_line(const std::string &text)
{
  std::string line = with_plain_characters(text);
  std::replace(line.begin(), line.end(), '\n', ' ');
  return line;
}

std::string read_text_file(const std::string &path, const std::string &origin,
                           const std::size_t max_bytes, std::vector<std::string> &remarks)
{
  const std::optional<std::string> text =
      decode(read_bytes(path, origin, max_bytes), path, remarks);
  if (!text || text->find('\0') != std::string::npos)
    fail_to_read(path, origin,
                 "it is not text, or it is damaged.\nSave it as plain text in UTF-8.");
  return with_plain_characters(*text);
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
