#pragma once

#include <optional>
#include <string>
#include <vector>

namespace wgmg::internal
{
/// The lines of a table, one after another, as words without comments and separators.
class Lines
{
public:
  explicit Lines(const std::string_view text) : rest(text) {}

  /// Moves to the next line that has words. At the end there are none.
  bool next();

  std::string_view text;               ///< of this line
  std::vector<std::string_view> words; ///< a closing "/" is a word, and the last
  std::size_t number = 0;
  std::size_t empty_field = 0; ///< the first that a word follows, counted from 1

  // Of all lines so far.
  bool has_comma_in_digits = false; ///< as a decimal comma would be
  bool has_other_separator = false; ///< a semicolon, or spaces alone

private:
  void split();

  std::string_view rest;
  std::size_t n_read = 0;
};

/// The `n` fields of a line: its words, or what stands between its commas or semicolons, which may
/// be empty or have spaces. None if there are not as many.
std::vector<std::string> fields_of(const Lines &lines, std::size_t n);

/// Also reads Fortran's 1.5D+02, and a number in quotes.
std::optional<double> to_number(std::string_view word);

/// Whether the word does not even start as a number.
bool is_text(std::string_view word);
} // namespace wgmg::internal
