#include "base/encoding.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <vector>

namespace wgmg::internal
{
namespace
{
using namespace std::string_view_literals;

bool is_ascii(const std::string_view bytes)
{
  return std::all_of(bytes.begin(), bytes.end(),
                     [](const unsigned char c) { return c - 1U < 127; });
}

/// The bytes as UTF-8, if they are valid in this encoding.
std::optional<std::string> convert(const std::string_view bytes, const char *encoding)
{
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    return std::nullopt;
  std::string text;
  std::array<char, 1U << 16U> buffer;
  char *in = const_cast<char *>(bytes.data()); // iconv only reads it
  std::size_t in_left = bytes.size();
  for (bool is_full = true; is_full;) {
    char *out = buffer.data();
    std::size_t out_left = buffer.size();
    is_full = iconv(converter, &in, &in_left, &out, &out_left) == SIZE_MAX && errno == E2BIG;
    text.append(buffer.data(), out);
  }
  iconv_close(converter);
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
} // namespace

bool has_wide_characters(const std::string_view bytes)
{
  return likely_encoding(bytes) != "UTF-8"sv;
}

std::optional<std::string> from_unicode(const std::string_view bytes)
{
  return is_ascii(bytes) ? std::string(bytes) : convert(bytes, likely_encoding(bytes));
}

std::string from_code_page(std::string_view bytes)
{
  std::string text;
  text.reserve(bytes.size());
  while (!bytes.empty()) {
    const std::string_view line = bytes.substr(0, std::min(bytes.find('\n'), bytes.size() - 1) + 1);
    bytes.remove_prefix(line.size());
    if (is_ascii(line)) {
      text += line;
      continue;
    }
    for (const char *encoding : {"UTF-8", "WINDOWS-1252", "ISO-8859-1"})
      if (const std::optional<std::string> decoded = convert(line, encoding)) {
        text += *decoded;
        break;
      }
  }
  return text;
}

std::string with_plain_characters(std::string text)
{
  // None is longer than what it replaces, so the text can be rewritten in place.
  using Replacement = std::pair<std::string_view, std::string_view>;
  static const std::vector<Replacement> replacements = {
      {"\r\n", "\n"},  {"\r\r\n", "\n"}, {"\r", "\n"},    {"\t", " "},     {"\f", " "},
      {"\v", " "},     {"\x1A", " "},    {"\u00A0", " "}, {"\u2007", " "}, {"\u2009", " "},
      {"\u202F", " "}, {"\u3000", " "},  {"\u200B", ""},  {"\uFEFF", ""},  {"\u2212", "-"}};
  std::size_t length = 0;
  for (std::size_t i = 0; i < text.size();) {
    const auto byte = static_cast<unsigned char>(text[i]);
    const auto starts_here = [&](const Replacement &r) {
      return text.compare(i, r.first.size(), r.first) == 0;
    };
    const auto found = (byte >= ' ' && byte < 0x80) || byte == '\n'
                           ? replacements.end()
                           : std::find_if(replacements.begin(), replacements.end(), starts_here);
    if (found == replacements.end())
      text[length++] = text[i++];
    else {
      length += found->second.copy(&text[length], found->second.size());
      i += found->first.size();
    }
  }
  text.resize(length);
  return text;
}
} // namespace wgmg::internal
