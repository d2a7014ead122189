#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace wgmg::internal
{
/// UTF-8 text with its ASCII and Latin-1 capitals made small.
std::string lower_case(std::string_view text);

/// The name that the fewest slips of typing turn into `word`, or "" if there are no names.
std::string nearest_name(std::string_view word, const std::vector<std::string> &names);

/// The user's text in quotes for a message: cut if it is long, and without control characters.
std::string in_quotes(std::string_view text);

/// Whether a byte of UTF-8 text belongs to the same character as the one before.
inline bool continues_character(const char byte)
{
  return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U;
}
} // namespace wgmg::internal
