#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace wgmg::internal
{
std::string trimmed(std::string_view text);

/// Trimmed, with each run of spaces made one space.
std::string single_spaced(std::string_view text);

/// The form in which names are compared: single spaced and in lower case.
std::string folded(std::string_view text);

/// The text without the quotes around it, if it has them.
std::string unquoted(std::string_view text);

/// The trimmed pieces between separators that are not inside parentheses or quotes.
std::vector<std::string> split(std::string_view text, char separator);

/// The first word, and the trimmed rest.
std::pair<std::string, std::string> first_word(std::string_view text);

/// "1 value" or "2,000 values".
std::string counted(std::size_t count, const std::string &noun);
} // namespace wgmg::internal
