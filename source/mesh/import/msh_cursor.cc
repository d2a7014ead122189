#include "mesh/import/msh_cursor.h"

#include <wgmg/base/errors.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstring>

namespace wgmg::internal
{
namespace
{
bool is_space(const char c)
{
  return c == ' ' || (c >= '\t' && c <= '\r');
}

bool is_printable(const char c)
{
  return c >= ' ' && c <= '~';
}
} // namespace

MshCursor::MshCursor(std::string path, const std::string_view bytes)
    : path(std::move(path)), bytes(bytes)
{
  skip_space();
  if (bytes.substr(position, 1) != "$")
    fail("this is not a Gmsh mesh: it does not start with $MeshFormat.\n"
         "Save it as MSH 4.1 or 2.2 from the program that made it; doc/meshes.md has ways to "
         "convert. Only a file named *.geo is run as a script, and a deck must be named *.DATA or "
         "*.grdecl.");
}

void MshCursor::switch_to_binary(const unsigned int width)
{
  binary = true;
  size_width = width;
  const int one = load<int>("the binary number 1");
  swapped = one == 1 << 24;
  if (one != 1 && !swapped)
    damaged("the header calls the file binary, but the binary number 1 does not follow");
}

std::string MshCursor::begin_section()
{
  skip_space();
  if (position == bytes.size())
    return {};
  const std::string_view title = word("a section");
  if (title.size() < 2 || title.size() > 100 || title[0] != '$' || title.substr(0, 4) == "$End" ||
      !std::all_of(title.begin(), title.end(), is_printable))
    unexpected("the start of a section, such as $Nodes", title);
  section = title.substr(1);
  end_line();
  return section;
}

void MshCursor::end_section()
{
  const std::string end = "$End" + section;
  if (const std::string_view found = word(end.c_str()); found != end)
    unexpected(end, found);
}

void MshCursor::skip_section()
{
  const std::string end = "$End" + section;
  do {
    const std::size_t found = bytes.find(end, position);
    position = found == std::string_view::npos ? bytes.size() : found;
  } while (word(end.c_str()) != end);
}

void MshCursor::skip_space()
{
  while (position < bytes.size() && is_space(bytes[position]))
    ++position;
}

std::string_view MshCursor::word(const char *what)
{
  skip_space();
  const std::size_t start = position;
  while (position < bytes.size() && !is_space(bytes[position]))
    ++position;
  if (position == start)
    truncated(what);
  return bytes.substr(start, position - start);
}

std::string_view MshCursor::rest_of_line()
{
  const std::size_t start = position;
  position = std::min(bytes.find('\n', position), bytes.size());
  return bytes.substr(start, position - start);
}

void MshCursor::end_line()
{
  for (; position < bytes.size() && bytes[position] != '\n'; ++position)
    if (!is_space(bytes[position]))
      unexpected("the end of the line", word(""));
  position = std::min(position + 1, bytes.size());
}

void MshCursor::end_record()
{
  if (!binary)
    end_line();
}

template <typename T>
T MshCursor::parse(const char *what)
{
  const std::string_view text = word(what);
  const char *const end = text.data() + text.size();
  T value{};
  const auto result = std::from_chars(text.data() + (text[0] == '+' ? 1 : 0), end, value);
  if (result.ec != std::errc() || result.ptr != end)
    unexpected(what, text);
  return value;
}

template <typename T>
T MshCursor::load(const char *what)
{
  if (bytes.size() - position < sizeof(T))
    truncated(what);
  std::array<char, sizeof(T)> raw{};
  bytes.copy(raw.data(), sizeof(T), position);
  position += sizeof(T);
  if (swapped)
    std::reverse(raw.begin(), raw.end());
  T value;
  std::memcpy(&value, raw.data(), sizeof(T));
  return value;
}

int MshCursor::text_integer(const char *what)
{
  return parse<int>(what);
}

int MshCursor::integer(const char *what)
{
  return binary ? load<int>(what) : parse<int>(what);
}

std::uint64_t MshCursor::size(const char *what)
{
  if (!binary)
    return parse<std::uint64_t>(what);
  return size_width == 4 ? load<std::uint32_t>(what) : load<std::uint64_t>(what);
}

double MshCursor::real(const char *what)
{
  return binary ? load<double>(what) : parse<double>(what);
}

void MshCursor::fail(const std::string &text) const
{
  if (binary)
    throw InputError(path + ", byte " + std::to_string(position) + ": " + text);
  // The line of the last byte that was read.
  const std::string_view before = bytes.substr(0, std::max<std::size_t>(position, 1) - 1);
  const auto line = 1 + std::count(before.begin(), before.end(), '\n');
  throw InputError(path + ":" + std::to_string(line) + ": " + text);
}

void MshCursor::damaged(const std::string &cause) const
{
  fail(cause + ".\nThe file is damaged: save the mesh again.");
}

void MshCursor::truncated(const std::string &what) const
{
  fail("the file ends inside $" + section + ", where " + what +
       " should follow.\nIt is truncated: copy or save the mesh again.");
}

void MshCursor::unexpected(const std::string &what, const std::string_view found) const
{
  if (position == bytes.size() && what.compare(0, found.size(), found) == 0)
    truncated(what);
  std::string shown(found.substr(0, 40));
  std::replace_if(
      shown.begin(), shown.end(), [](const char c) { return !is_printable(c); }, '?');
  damaged("expected " + what + ", but found \"" + shown + "\"");
}
} // namespace wgmg::internal
