#pragma once

#include <string>
#include <string_view>

namespace wgmg::internal
{
/// A number or a few words, as the terminal, LaTeX and HTML each write them.
struct Phrase
{
  std::string plain, latex, html;
  double points = 0; ///< no less than its width in LaTeX's 9 point type

  /// Any text, which stays text. pdflatex needs no package for it: Greek letters and some signs
  /// become formulas, and a character that it has no font for becomes its number, as [U+6C34].
  static Phrase of_text(std::string_view text);

  // A value that is not finite becomes a dash.
  static Phrase fixed(double value, int decimals);
  static Phrase scientific(double value, int decimals);

  /// With so many digits, and with a power of ten only if it is very large or small.
  static Phrase general(double value, int digits);
};
} // namespace wgmg::internal
