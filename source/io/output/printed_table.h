#pragma once

#include "io/output/phrase.h"
#include <vector>

namespace wgmg::internal
{
/// A table for people to read. Where it is too wide for the terminal or the page, its columns go
/// on in a further table, which repeats the first.
struct PrintedTable
{
  struct Column
  {
    Phrase heading;
    bool is_text = false;        ///< aligned to the left, and wrapped if it is long
    bool follows = false;        ///< whether it must stay beside the column before
    std::size_t least_width = 0; ///< on the terminal, so that rows can be printed as they come
  };

  /// Rows under a title, which may be empty.
  struct Block
  {
    Phrase title;
    std::vector<std::vector<Phrase>> rows;
  };

  std::vector<Column> columns;
  std::vector<Block> blocks;

  static constexpr std::size_t terminal_width = 100;

  /// Lines of at most `terminal_width` characters, without a last newline.
  std::string text() const;

  /// `tabular`s that need no package, each of which fits the page of the class `article`.
  std::string latex() const;

  std::string html() const;
};
} // namespace wgmg::internal
