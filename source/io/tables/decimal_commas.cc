#include "io/tables/decimal_commas.h"

#include "io/input/text.h"
#include "io/tables/words.h"

#include <algorithm>
#include <regex>
#include <utility>

namespace wgmg::internal
{
std::optional<std::string> with_decimal_points(const std::string &text)
{
  if (text.find(';') == std::string::npos || text.find(',') == std::string::npos)
    return std::nullopt;
  const std::regex number(R"([-+]?([1-9]\d{0,2}(\.\d{3})+|\d+)(,\d+)?([eE][-+]?\d+)?)");
  std::string plain;
  bool has_comma = false, has_semicolon = false;
  std::size_t line = 1;
  for (Lines lines(text); lines.next();) {
    plain.append(lines.number - std::exchange(line, lines.number), '\n');
    const std::vector<std::string> fields =
        split(lines.text.substr(0, std::min(lines.text.find('#'), lines.text.find("--"))), ';');
    for (const std::string &field : fields) {
      std::string own = unquoted(field);
      if (own.empty() || is_text(own))
        own = field;
      else if (own.size() > 40 || !std::regex_match(own, number))
        return std::nullopt;
      else {
        has_comma = has_comma || own.find(',') != std::string::npos;
        has_semicolon = has_semicolon || fields.size() > 1;
        own.erase(std::remove(own.begin(), own.end(), '.'), own.end());
        std::replace(own.begin(), own.end(), ',', '.');
      }
      plain += (&field == fields.data() ? "" : ";") + own;
    }
  }
  return has_comma && has_semicolon ? std::optional(plain) : std::nullopt;
}

bool has_decimal_point(const std::string &text)
{
  for (std::size_t i = text.find('.'); i != std::string::npos; i = text.find('.', i + 1))
    if (const std::size_t end = text.find_first_not_of("0123456789", i + 1);
        end != i + 4 || (text[end] != ',' && text[end] != '.'))
      return true;
  return false;
}
} // namespace wgmg::internal
