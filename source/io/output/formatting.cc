#include "io/output/formatting.h"

#include <boost/locale/utf.hpp>

#include <array>
#include <charconv>
#include <cmath>
#include <iterator>

namespace wgmg::internal
{
namespace
{
namespace utf = boost::locale::utf;
using Utf8 = utf::utf_traits<char>;

template <typename... Format>
std::string number_text(const double value, const Format... format)
{
  std::array<char, 352> text; // the largest double has 309 digits before the point
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value, format...).ptr};
}

std::u32string decode(const std::string_view text)
{
  std::u32string characters;
  for (auto next = text.begin(); next != text.end();) {
    const auto start = next;
    utf::code_point character = Utf8::decode(next, text.end());
    if (character == utf::illegal || character == utf::incomplete) {
      character = static_cast<unsigned char>(*start);
      next = start + 1;
    }
    characters.push_back(character);
  }
  return characters;
}

bool is_control(const char32_t character)
{
  return character < 0x20 || (character >= 0x7f && character < 0xa0);
}
} // namespace

std::string exact_text(const double value)
{
  return number_text(value);
}

std::string fixed_text(const double value, const int decimals)
{
  return number_text(value, std::chars_format::fixed, decimals);
}

std::string scientific_text(const double value, const int decimals)
{
  return number_text(value, std::chars_format::scientific, decimals);
}

std::string json_string(const std::string_view text)
{
  constexpr std::string_view hex = "0123456789abcdef";
  std::string result = "\"";
  for (const char32_t character : decode(text))
    if (character == '"' || character == '\\')
      result += {'\\', char(character)};
    else if (is_control(character))
      result += {'\\', 'u', '0', '0', hex[character / 16], hex[character % 16]};
    else
      Utf8::encode(character, std::back_inserter(result));
  return result + '"';
}

std::u32string characters_of(const std::string_view text)
{
  std::u32string characters = decode(text);
  for (char32_t &character : characters)
    if (is_control(character) || character == 0xfffe || character == 0xffff) // XML has none of them
      character = U' ';
  return characters;
}

std::string utf8_of(const std::u32string_view characters)
{
  std::string result;
  for (const char32_t character : characters)
    Utf8::encode(character, std::back_inserter(result));
  return result;
}

std::string printable(const std::string_view text)
{
  return utf8_of(characters_of(text));
}

std::string as_markup(const std::string_view text)
{
  std::string result;
  for (const char c : printable(text))
    if (std::string_view("&<>'\"").find(c) != std::string_view::npos)
      result += "&#" + std::to_string(int(c)) + ';';
    else
      result += c;
  return result;
}

std::string csv_field(const std::string_view text)
{
  std::string result = "\"";
  for (const char byte : printable(text))
    result.append(byte == '"' ? 2 : 1, byte);
  return result + '"';
}
} // namespace wgmg::internal
