#pragma once

#include <optional>
#include <string>
#include <string_view>

// From the bytes that editors save to UTF-8 with plain spaces and line ends.

namespace wgmg::internal
{
/// Whether the bytes start as UTF-16 or UTF-32 does.
bool has_wide_characters(std::string_view bytes);

/// UTF-8 of UTF-8, UTF-16 or UTF-32, or nothing if the bytes are not valid in their encoding.
std::optional<std::string> from_unicode(std::string_view bytes);

/// UTF-8 of lines that are each in UTF-8, Windows-1252 or Latin-1: a file that went through several
/// editors may mix them.
std::string from_code_page(std::string_view bytes);

/// UTF-8 text with all kinds of spaces, line ends and minus signs made plain, and without
/// byte-order marks.
std::string with_plain_characters(std::string text);
} // namespace wgmg::internal
