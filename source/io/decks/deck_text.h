#pragma once

#include "io/decks/keyword.h"
#include "io/tables/table_file.h"

#include <map>

namespace wgmg::internal
{
/// What describes the rock in a deck, in the strict form that OPM takes: keywords in capitals and
/// alone on their lines. Included files are put in, and skipped text and local grids left out.
struct DeckText
{
  std::string text;
  std::vector<std::string> places; ///< for each line, its file and its number there

  /// The values of arrays, by the line of their keyword, counted from 1. The text has none of them,
  /// since OPM takes several times as long to read them.
  std::map<std::size_t, std::vector<double>> arrays;

  std::vector<std::string> unknown;     ///< arrays that are no keywords, and are left out
  std::vector<std::string> local_grids; ///< the keywords that start them
};

/// Adds the files that it includes to those of the request. Throws InputError.
DeckText mend_deck(const std::string &text, const TableRequest &request);
} // namespace wgmg::internal
