#include "base/spelling.h"

#include <algorithm>
#include <limits>
#include <numeric>

namespace wgmg::internal
{
namespace
{
constexpr std::size_t longest_word = 80;

/// Edit distance in which a swap of neighbours is one slip. A wrong letter costs a little more than
/// a missing one, so that an abbreviation is near to its full name.
std::size_t distance(const std::string &a, const std::string &b)
{
  std::vector<std::size_t> before(b.size() + 1), last(b.size() + 1), row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    before.swap(last);
    last.swap(row);
    row[0] = 2 * i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] =
          std::min({last[j] + 2, row[j - 1] + 1, last[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 2)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        row[j] = std::min(row[j], before[j - 2] + 1);
    }
  }
  return row.back();
}
} // namespace

std::string lower_case(const std::string_view text)
{
  std::string lower(text);
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto byte = static_cast<unsigned char>(text[i]);
    const bool accented =
        i > 0 && text[i - 1] == '\xC3' && byte >= 0x80 && byte <= 0x9E && byte != 0x97;
    if ((byte >= 'A' && byte <= 'Z') || accented)
      lower[i] = static_cast<char>(byte + 0x20);
  }
  return lower;
}

std::string nearest_name(const std::string_view word, const std::vector<std::string> &names)
{
  const std::string typed = lower_case(word.substr(0, longest_word));
  std::string nearest;
  double least = std::numeric_limits<double>::max();
  for (const std::string &name : names) {
    const std::string known = lower_case(name.substr(0, longest_word));
    const double share = static_cast<double>(distance(typed, known)) /
                         static_cast<double>(2 * typed.size() + known.size() + 1);
    if (share < least) {
      least = share;
      nearest = name;
    }
  }
  return nearest;
}

std::string in_quotes(const std::string_view text)
{
  std::size_t end = std::min(text.size(), longest_word);
  while (end < text.size() && end > 0 && continues_character(text[end]))
    --end;
  std::string shown(text.substr(0, end));
  std::replace_if(
      shown.begin(), shown.end(), [](const unsigned char c) { return c < ' ' || c == 0x7F; }, '?');
  return '"' + shown + (end < text.size() ? "...\"" : "\"");
}
} // namespace wgmg::internal
