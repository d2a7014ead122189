#include "io/decks/deck.h"

#include "io/decks/opm.h"
#include "mesh/import/isolation.h"

namespace wgmg::internal
{
namespace
{
/// What the process that runs OPM hands back.
struct Answer
{
  Deck deck;
  Remarks remarks;
  std::vector<std::string> files;

  template <typename Archive>
  void serialize(Archive &archive, const unsigned int /*version*/)
  {
    std::size_t n_columns = deck.table.columns.size();
    archive &n_columns &deck.table.size &deck.grid &deck.multipliers &deck
        .is_block_centred &remarks &files;
    deck.table.columns.resize(n_columns);
    for (TableColumn &column : deck.table.columns)
      archive &column.axis &column.values;
  }
};
} // namespace

Deck read_deck(const TableRequest &request, const std::string &origin, const bool with_grid)
{
  require_opm(request.path);
  Answer answer = in_own_process("OPM", request.path, [&] {
    Answer own;
    const TableRequest inner = {request.path, request.dim, request.size,
                                own.remarks,  own.files,   request.ignored};
    own.deck =
        (has_result_name(request.path) ? read_results : read_keywords)(inner, origin, with_grid);
    if (!with_grid)
      own.deck = {std::move(own.deck.table), {}, {}};
    return own;
  });
  request.remarks.insert(request.remarks.end(), answer.remarks.begin(), answer.remarks.end());
  request.input_files.insert(request.input_files.end(), answer.files.begin(), answer.files.end());
  answer.deck.table.is_top_first = true;
  return std::move(answer.deck);
}
} // namespace wgmg::internal
