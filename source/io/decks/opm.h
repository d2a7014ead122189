#pragma once

#include "io/decks/deck_text.h"
#include "mesh/corner_point/grid.h"

// All that OPM does for us. It may exit or crash, so these run in a process of their own.

namespace wgmg::internal
{
/// How the data of a keyword end.
enum class KeywordForm
{
  unknown,
  flag,   ///< there are none
  array,  ///< numbers up to a slash
  record, ///< words and numbers up to a slash
  list    ///< records up to a lone slash
};

/// Throws InputError, with the path, if this build has no OPM.
void require_opm(const std::string &path);

KeywordForm form_of(const std::string &keyword);

struct ParsedDeck
{
  std::vector<Keyword> keywords;
  double length_unit = 1, volume_unit = 1; ///< in metres, and in cubic metres
};

/// Paths in the text start at the working directory. Throws InputError.
ParsedDeck parse_deck(DeckText text, const std::string &path);

/// From DX, DY, DZ and TOPS, or their kin.
CornerPointGrid block_centred_grid(const CornerPointGrid::Size &size,
                                   const std::map<std::string, std::vector<double>> &arrays);

/// The arrays of an EGRID or INIT file. Of those with one name, the first is that of the main grid.
struct ResultFile
{
  std::map<std::string, std::vector<double>> numbers;
  std::map<std::string, std::string> words; ///< the first of each array
};

ResultFile read_result_file(const std::string &path);
} // namespace wgmg::internal
