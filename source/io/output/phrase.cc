#include "io/output/phrase.h"
#include "io/output/formatting.h"
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <map>

namespace wgmg::internal
{
namespace
{
bool is_in(const std::u32string_view set, const char32_t character)
{
  return set.find(character) != std::u32string_view::npos;
}

/// The characters that LaTeX has only in formulas.
const std::map<char32_t, std::string_view> &math_symbols()
{
  // clang-format off
  static const std::map<char32_t, std::string_view> symbols = {
    {U'α', "\\alpha"}, {U'β', "\\beta"}, {U'γ', "\\gamma"}, {U'δ', "\\delta"}, {U'ε', "\\varepsilon"},
    {U'ϵ', "\\epsilon"}, {U'ζ', "\\zeta"}, {U'η', "\\eta"}, {U'θ', "\\theta"}, {U'ϑ', "\\vartheta"},
    {U'ι', "\\iota"}, {U'κ', "\\kappa"}, {U'λ', "\\lambda"}, {U'μ', "\\mu"}, {U'µ', "\\mu"},
    {U'ν', "\\nu"}, {U'ξ', "\\xi"}, {U'ο', "o"}, {U'π', "\\pi"}, {U'ρ', "\\rho"}, {U'σ', "\\sigma"},
    {U'ς', "\\varsigma"}, {U'τ', "\\tau"}, {U'υ', "\\upsilon"}, {U'φ', "\\varphi"}, {U'ϕ', "\\phi"},
    {U'χ', "\\chi"}, {U'ψ', "\\psi"}, {U'ω', "\\omega"}, {U'Γ', "\\Gamma"}, {U'Δ', "\\Delta"},
    {U'Θ', "\\Theta"}, {U'Λ', "\\Lambda"}, {U'Ξ', "\\Xi"}, {U'Π', "\\Pi"}, {U'Σ', "\\Sigma"},
    {U'Υ', "\\Upsilon"}, {U'Φ', "\\Phi"}, {U'Ψ', "\\Psi"}, {U'Ω', "\\Omega"},
    {U'°', "^\\circ"}, {U'²', "^2"}, {U'³', "^3"}, {U'·', "\\cdot"}, {U'×', "\\times"}, {U'±', "\\pm"},
    {U'−', "-"}, {U'≤', "\\le"}, {U'≥', "\\ge"}, {U'∞', "\\infty"}, {U'∂', "\\partial"},
    {U'∇', "\\nabla"}, {U'<', "<"}, {U'>', ">"}, {U'|', "|"}, {U'\\', "\\backslash"}, {U'~', "\\sim"}};
  // clang-format on
  return symbols;
}

/// At least the width of a character of Computer Modern in 9 points.
double points_of(const char32_t c)
{
  return c >= '0' && c <= '9'       ? 4.63
         : is_in(U".,:;!'il|[]", c) ? 2.6
         : is_in(U" -jfrst()", c)   ? 3.7
         : is_in(U"acegovxyz*/", c) ? 4.9
         : is_in(U"mw+=<>&", c)     ? 7.8
         : c >= 'a' && c <= 'z'     ? 5.2
         : is_in(U"MWÆŒ∞", c)       ? 9.6
                                    : 7.7;
}

void append_latex(const char32_t c, Phrase &phrase)
{
  // LaTeX's default font encoding has these letters, or puts them together.
  constexpr std::u32string_view letters =
      U"ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ"
      U"ĂăĆćČčĎĚěĞğİıŁłŃńŇňŐőŒœŘřŚśŞşŠšŮůŰűŹźŻżŽž–—";
  phrase.points += points_of(c);
  if (const auto symbol = math_symbols().find(c); symbol != math_symbols().end())
    phrase.latex.append("$").append(symbol->second).append("$");
  else if (is_in(U"#$%&_{}", c))
    phrase.latex += {'\\', char(c)};
  else if (is_in(U"^\"`", c))
    phrase.latex += "\\texttt{\\char" + std::to_string(int(c)) + "}";
  else if (is_in(U"-'[*", c)) // they could form ligatures, or be read as part of a command
    phrase.latex += {'{', '}', char(c)};
  else if (c < 0x80 || is_in(letters, c))
    phrase.latex += utf8_of({&c, 1});
  else {
    std::array<char, 16> code = {};
    std::snprintf(code.data(), code.size(), "{[U+%04X]}", unsigned(c));
    phrase.latex += code.data();
    phrase.points += 45;
  }
}

/// Digits with perhaps a sign and a point.
Phrase of_digits(const std::string &digits)
{
  const bool is_negative = digits[0] == '-';
  Phrase phrase = {digits, "$" + digits + "$", is_negative ? "−" + digits.substr(1) : digits,
                   is_negative ? 3.6 : 0};
  for (const char c : digits)
    phrase.points += points_of(c);
  return phrase;
}

Phrase dash()
{
  return {"-", "--", "–", 4.7};
}
} // namespace

Phrase Phrase::of_text(const std::string_view text)
{
  // A column that wraps is wider than this, so it can break any word.
  constexpr double longest_word = 70;
  Phrase phrase = {printable(text), "", as_markup(text)};
  double word_start = 0;
  for (const char32_t c : characters_of(text)) {
    const bool breaks = c != ' ' && phrase.points - word_start > longest_word;
    if (c == ' ' || breaks)
      word_start = phrase.points;
    phrase.latex += breaks ? "\\allowbreak{}" : "";
    append_latex(c, phrase);
  }
  return phrase;
}

Phrase Phrase::fixed(const double value, const int decimals)
{
  return std::isfinite(value) ? of_digits(fixed_text(value, decimals)) : dash();
}

Phrase Phrase::scientific(const double value, const int decimals)
{
  if (!std::isfinite(value) || value == 0)
    return fixed(value, 0);
  const std::string text = scientific_text(value, decimals),
                    digits = text.substr(0, text.find('e'));
  const std::string power = std::to_string(std::stoi(text.substr(digits.size() + 1)));
  const Phrase mantissa = of_digits(digits), exponent = of_digits(power);
  return {text, "$" + digits + "{\\cdot}10^{" + power + "}$",
          mantissa.html + "·10<sup>" + exponent.html + "</sup>",
          mantissa.points + 12.4 + 0.82 * exponent.points};
}

Phrase Phrase::general(const double value, const int digits)
{
  const double size = std::abs(value);
  if (!(size >= 1e-3 && size < std::pow(10, std::max(digits, 4))))
    return scientific(value, digits - 1);
  return fixed(value, std::max(0, digits - 1 - int(std::floor(std::log10(size) + 1e-9))));
}
} // namespace wgmg::internal
