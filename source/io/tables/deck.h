#pragma once

#include "io/tables/table_file.h"
#include "mesh/corner_point_grid.h"

// Eclipse decks, and the pieces that they include.

namespace wgmg::internal
{
struct Deck
{
  /// The permeabilities, if there are any: in millidarcy, with NTG applied, and zero in inactive
  /// cells.
  TableFile table;
  CornerPointGrid grid;
};

/// Whether the name ends as that of a deck does.
bool has_deck_name(const std::string &path);

/// Whether a keyword of a deck starts a line of the text.
bool is_deck(const std::string &path, const std::string &text);

/// Has OPM read the text of the request's file. Throws InputError.
Deck read_deck(const std::string &text, const TableRequest &request, bool with_grid);

/// The text up to the end of what describes the rock, in the strict form that OPM takes: keywords
/// in capitals and alone on their lines, and no commas.
std::string mended_deck(const std::string &text, const std::string &path);
} // namespace wgmg::internal
