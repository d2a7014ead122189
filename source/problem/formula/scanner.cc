#include "problem/formula/scanner.h"

#include <wgmg/base/errors.h>

#include "base/spelling.h"

#include <algorithm>
#include <array>
#include <charconv>

namespace wgmg::internal::formula
{
namespace
{
bool is_digit(const char c)
{
  return c >= '0' && c <= '9';
}

bool is_in_name(const char c)
{
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || is_digit(c);
}
} // namespace

bool is_name(const std::string_view text)
{
  return !text.empty() && !is_digit(text[0]) && std::all_of(text.begin(), text.end(), is_in_name);
}

Scanner::Scanner(const std::string_view formula) : formula(formula)
{
  scan();
}

Token Scanner::take()
{
  const Token taken = token;
  scan();
  return taken;
}

bool Scanner::accept(const std::string_view symbol)
{
  if (token.kind != Token::Kind::symbol || token.text != symbol)
    return false;
  scan();
  return true;
}

void Scanner::scan()
{
  next = std::min(formula.find_first_not_of(" \t\r\n", next), formula.size());
  token = {Token::Kind::end, {}, next, 0};
  const std::string_view rest = formula.substr(next);
  if (rest.empty())
    return;
  if (is_digit(rest[0]) || (rest[0] == '.' && rest.size() > 1 && is_digit(rest[1]))) {
    scan_number();
    return;
  }

  std::size_t length = std::find_if_not(rest.begin(), rest.end(), is_in_name) - rest.begin();
  token.kind = length > 0 ? Token::Kind::name : Token::Kind::symbol;
  if (length == 0) {
    constexpr std::array<std::string_view, 7> pairs = {"**", "&&", "||", "<=", ">=", "==", "!="};
    length = std::find(pairs.begin(), pairs.end(), rest.substr(0, 2)) == pairs.end() ? 1 : 2;
    while (length < rest.size() && continues_character(rest[length]))
      ++length;
  }
  const std::string_view text = rest.substr(0, length);
  token.text = text == "**" ? "^" : text == "&" ? "&&" : text == "|" ? "||" : text;
  next += length;
}

void Scanner::scan_number()
{
  const char *start = formula.data() + next;
  const auto [end, error] = std::from_chars(start, formula.data() + formula.size(), token.value);
  token.kind = Token::Kind::number;
  token.text = formula.substr(next, end - start);
  if (error != std::errc())
    fail(token, in_quotes(token.text) + " is outside the range of double precision.");
  next += token.text.size();
}

void Scanner::fail(const Token &place, const std::string &cause) const
{
  constexpr std::size_t reach = 40;
  std::size_t first = place.position - std::min(place.position, reach);
  std::size_t last = std::min(formula.size(), place.position + reach);
  while (first < place.position && continues_character(formula[first]))
    ++first;
  while (last < formula.size() && continues_character(formula[last]))
    ++last;

  const std::string before =
      (first > 0 ? "..." : "") + std::string(formula.substr(first, place.position - first));
  std::string shown = before + std::string(formula.substr(place.position, last - place.position)) +
                      (last < formula.size() ? "..." : "");
  std::replace_if(
      shown.begin(), shown.end(), [](const unsigned char c) { return c < ' '; }, ' ');
  const std::size_t column =
      before.size() - std::count_if(before.begin(), before.end(), continues_character);
  throw InputError(cause + "\n  " + shown + "\n  " + std::string(column, ' ') + "^");
}
} // namespace wgmg::internal::formula
