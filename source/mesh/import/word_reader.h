#pragma once

#include <wgmg/base/types.h>

#include <string>
#include <string_view>

namespace wgmg::internal
{
/// The words of a text file, without the comments that start with #. Its errors give the line, say
/// `what` should have followed, and end with the `layout` of the format.
class WordReader
{
public:
  WordReader(const std::string &path, std::string layout);

  /// Empty at the end of the file.
  std::string_view next();

  /// In any case of letters.
  void expect(const std::string &keyword);

  /// A keyword or the end must be next, and stays so.
  void expect_no_number(const char *what);

  /// Also with Fortran's exponent, D.
  double number(const char *what);
  Index whole(const char *what, Index least = 0, Index most = invalid_index - 1);

  /// Refuses the word that was read last.
  [[noreturn]] void refuse_word(const std::string &what) const;

private:
  std::string_view last() const { return std::string_view(text).substr(start, at - start); }

  std::string path, layout, text;
  std::size_t start = 0, at = 0;
};
} // namespace wgmg::internal
