#include "io/tables/words.h"

#include "io/input/text.h"

#include <algorithm>
#include <charconv>

namespace wgmg::internal
{
bool Lines::next()
{
  words.clear();
  while (words.empty() && !rest.empty()) {
    text = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(text.size() + 1, rest.size()));
    ++n_read;
    split();
  }
  number = words.empty() ? std::max<std::size_t>(number, 1) : n_read;
  return !words.empty();
}

void Lines::split()
{
  const auto is_digit = [&](const std::size_t i) {
    return i < text.size() && text[i] >= '0' && text[i] <= '9';
  };
  const auto is_separator = [](const char c) { return c == ' ' || c == ',' || c == ';'; };
  const auto starts_comment = [&](const std::size_t i) {
    return text[i] == '#' || (text[i] == '-' && text.substr(i, 2) == "--");
  };
  // A slash before a digit, as in a fraction or a date, stays in the word and spoils it.
  const auto closes = [&](const std::size_t i) { return text[i] == '/' && !is_digit(i + 1); };

  empty_field = 0;
  for (std::size_t i = 0, n_marks = 0; i < text.size() && !starts_comment(i);) {
    if (is_separator(text[i])) {
      n_marks += text[i] != ' ' ? 1 : 0;
      has_comma_in_digits |= text[i] == ',' && is_digit(i - 1) && is_digit(i + 1);
      has_other_separator |= text[i++] == ';';
      continue;
    }
    if (closes(i)) {
      words.emplace_back("/");
      return;
    }
    if (empty_field == 0 && n_marks > (words.empty() ? 0 : 1))
      empty_field = words.size() + 1;
    has_other_separator |= n_marks == 0 && !words.empty() && is_digit(i);
    n_marks = 0;
    const std::size_t start = i;
    if (text[i] == '"')
      i = std::min(text.find('"', i + 1), text.size());
    while (i < text.size() && !is_separator(text[i]) && !starts_comment(i) && !closes(i))
      ++i;
    words.push_back(text.substr(start, i - start));
  }
}

std::vector<std::string> fields_of(const Lines &lines, const std::size_t n)
{
  if (lines.words.size() == n && lines.empty_field == 0)
    return {lines.words.begin(), lines.words.end()};
  for (const char separator : {';', ','}) {
    std::vector<std::string> fields = split(lines.text.substr(0, lines.text.find('#')), separator);
    while (fields.size() > n && fields.back().empty())
      fields.pop_back();
    if (fields.size() == n)
      return fields;
  }
  return {};
}

std::optional<double> to_number(const std::string_view word)
{
  const auto parse = [](const std::string_view text) {
    double value = 0;
    const auto result = std::from_chars(text.data(), text.data() + text.size(), value);
    return result.ec == std::errc() && result.ptr == text.data() + text.size()
               ? std::optional(value)
               : std::nullopt;
  };
  if (const std::optional<double> value = parse(word))
    return value;
  std::string text = trimmed(unquoted(word));
  std::replace_if(
      text.begin(), text.end(), [](const char c) { return c == 'D' || c == 'd'; }, 'e');
  return parse(text.substr(text[0] == '+' ? 1 : 0));
}

bool is_text(const std::string_view word)
{
  const std::size_t first = word.find_first_not_of("\"'");
  return first != std::string_view::npos &&
         std::string_view("0123456789+-./").find(word[first]) == std::string_view::npos &&
         !to_number(word);
}
} // namespace wgmg::internal
