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

std::string printable(const std::string_view text)
{
  std::string result;
  for (const char32_t character : decode(text))
    Utf8::encode(is_control(character) ? U' ' : character, std::back_inserter(result));
  return result;
}

std::string csv_field(const std::string_view text)
{
  std::string result = "\"";
  for (const char byte : printable(text))
    result.append(byte == '"' ? 2 : 1, byte);
  return result + '"';
}

std::string power_of_ten(const double value)
{
  if (!std::isfinite(value) || value == 0)
    return value == 0 ? "$0$" : "--";
  const std::string text = scientific_text(value, 2);
  const std::size_t e = text.find('e');
  return "$" + text.substr(0, e) + "{\\cdot}10^{" + std::to_string(std::stoi(text.substr(e + 1))) +
         "}$";
}
} // namespace wgmg::internal
