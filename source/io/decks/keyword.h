#pragma once

#include <wgmg/base/errors.h>

#include <string>
#include <vector>

namespace wgmg::internal
{
/// A keyword of a deck with its data, in the units of the deck.
struct Keyword
{
  struct Item
  {
    std::string text; ///< in capitals, if the item is a word
    double number = 0;
    bool is_given = false; ///< if not, the two above have the default, if there is one
  };
  using Record = std::vector<Item>;

  [[noreturn]] void fail(const std::string &cause) const
  {
    throw InputError(place + ": " + name + " " + cause);
  }

  std::string name;
  std::string place; ///< the file and the line
  std::vector<Record> records = {};
  std::vector<double> values = {}; ///< of an array; not a number where one is left to its default
  bool is_array = false;
  bool is_of_grid = false; ///< whether it may stand in the section GRID or EDIT
};
} // namespace wgmg::internal
