#include "io/input/text.h"

#include "base/messages.h"
#include "base/spelling.h"

#include <algorithm>

namespace wgmg::internal
{
std::string trimmed(const std::string_view text)
{
  const std::size_t first = text.find_first_not_of(' ');
  if (first == std::string_view::npos)
    return "";
  return std::string(text.substr(first, text.find_last_not_of(' ') + 1 - first));
}

std::string single_spaced(const std::string_view text)
{
  std::string result = trimmed(text);
  const auto both_spaces = [](const char a, const char b) { return a == ' ' && b == ' '; };
  result.erase(std::unique(result.begin(), result.end(), both_spaces), result.end());
  return result;
}

std::string folded(const std::string_view text)
{
  return lower_case(single_spaced(text));
}

std::string unquoted(const std::string_view text)
{
  const bool has_quotes = text.size() >= 2 && (text[0] == '"' || text[0] == '\'') &&
                          text.find(text[0], 1) == text.size() - 1;
  return std::string(has_quotes ? text.substr(1, text.size() - 2) : text);
}

std::vector<std::string> split(const std::string_view text, const char separator)
{
  std::vector<std::string> pieces;
  std::size_t start = 0;
  int depth = 0;
  bool is_quoted = false;
  for (std::size_t i = 0; i < text.size(); ++i)
    if (text[i] == '"')
      is_quoted = !is_quoted;
    else if (is_quoted)
      continue;
    else if (text[i] == '(' || text[i] == ')')
      depth += text[i] == '(' ? 1 : -1;
    else if (text[i] == separator && depth <= 0) {
      pieces.push_back(trimmed(text.substr(start, i - start)));
      start = i + 1;
    }
  pieces.push_back(trimmed(text.substr(start)));
  return pieces;
}

std::pair<std::string, std::string> first_word(const std::string_view text)
{
  const std::string all = trimmed(text);
  const std::size_t end = std::min(all.find(' '), all.size());
  return {all.substr(0, end), trimmed(std::string_view(all).substr(end))};
}

std::string counted(const std::size_t count, const std::string &noun)
{
  return with_commas(count) + " " + noun + (count == 1 ? "" : "s");
}
} // namespace wgmg::internal
