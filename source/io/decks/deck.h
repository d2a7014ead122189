#pragma once

#include "io/decks/multipliers.h"
#include "io/tables/table_file.h"

// Eclipse decks, the pieces that they include, and the grids that simulators write.

namespace wgmg::internal
{
struct Deck
{
  /// The permeabilities, if there are any: in millidarcy, with NTG applied, and zero in inactive
  /// cells.
  TableFile table;
  CornerPointGrid grid; ///< in metres
  Multipliers multipliers;
  bool is_block_centred = false;
};

/// Whether the name ends as that of a deck does, or of an EGRID file.
bool has_deck_name(const std::string &path);
bool has_result_name(const std::string &path);

/// Whether a keyword of a deck starts a line of the text.
bool is_deck(const std::string &path, const std::string &text);

/// Reads the request's file. Without `with_grid`, only the table is filled. Throws InputError.
Deck read_deck(const TableRequest &request, const std::string &origin, bool with_grid);

// Its two kinds of files, for the process that runs OPM.
Deck read_keywords(const TableRequest &request, const std::string &origin, bool with_grid);
Deck read_results(const TableRequest &request, const std::string &origin, bool with_grid);

/// The length of a unit that GRIDUNIT names. Throws InputError.
double metres_in(const std::string &unit);

/// The grid of an EGRID file, with its ACTNUM.
CornerPointGrid read_egrid(const std::string &path);
} // namespace wgmg::internal
