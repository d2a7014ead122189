#pragma once

#include <string>
#include <string_view>

// Numbers and users' names as the result files hold them, whatever the locale.

namespace wgmg::internal
{
/// The shortest text that reads back as the same double.
std::string exact_text(double value);

/// As printf's "%.<decimals>f".
std::string fixed_text(double value, int decimals);

/// As printf's "%.<decimals>e".
std::string scientific_text(double value, int decimals);

/// A JSON string, with its quotes. Bytes that are not UTF-8 are taken as Latin-1.
std::string json_string(std::string_view text);

/// One line of valid UTF-8, with a space for each control character.
std::string printable(std::string_view text);

/// The characters of printable(text).
std::u32string characters_of(std::string_view text);

/// The UTF-8 bytes of some characters.
std::string utf8_of(std::u32string_view characters);

/// printable(text) as the content of an element or attribute of XML or HTML.
std::string as_markup(std::string_view text);

/// A quoted CSV field of printable(text).
std::string csv_field(std::string_view text);
} // namespace wgmg::internal
