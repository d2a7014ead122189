#include "io/tables/deck.h"

#include <wgmg/base/errors.h>

#ifdef WGMG_WITH_OPM
#include "base/messages.h"
#include "io/input/text.h"
#include "io/input/text_file.h"
#include "io/tables/deck_arrays.h"
#include "mesh/import/isolation.h"

#include <opm/input/eclipse/Deck/Deck.hpp>
#include <opm/input/eclipse/EclipseState/Grid/EclipseGrid.hpp>
#include <opm/input/eclipse/Parser/ErrorGuard.hpp>
#include <opm/input/eclipse/Parser/InputErrorAction.hpp>
#include <opm/input/eclipse/Parser/ParseContext.hpp>
#include <opm/input/eclipse/Parser/Parser.hpp>
#include <opm/input/eclipse/Units/Units.hpp>

#include <algorithm>
#include <filesystem>
#include <regex>
#include <set>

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
    archive &n_columns &deck.table.size &deck.grid.size &deck.grid.is_active &deck.grid
        .corners &remarks &files;
    deck.table.columns.resize(n_columns);
    for (TableColumn &column : deck.table.columns)
      archive &column.axis &column.values;
  }
};

class DeckReader
{
public:
  DeckReader(const std::string &text, const TableRequest &request)
      : request(request), text(mended_deck(text, request.path))
  {
    // By default OPM calls exit() for some faults, and passes over others.
    using Action = decltype(context.get(""));
    context.update(Action::THROW_EXCEPTION);
    for (const char *key : {"PARSE_RANDOM_SLASH", "PARSE_MISSING_DIMS_KEYWORD",
                            "PARSE_MISSING_SECTIONS", "PARSE_LONG_KEYWORD"})
      context.update(key, Action::IGNORE);
  }

  Answer read(const bool with_grid)
  {
    std::filesystem::current_path(std::filesystem::absolute(request.path).parent_path());
    std::string first_error;
    // A Grid size of two numbers may be that of a section or of a layer.
    for (const bool is_section : {true, false})
      try {
        answer = {};
        read_with(with_grid, is_section);
        return answer;
      } catch (const InputError &) {
        throw;
      } catch (const std::exception &error) {
        first_error = is_section ? explained(error.what()) : first_error;
        if (request.size.size() != 2)
          break;
      }
    throw InputError(request.path + ": OPM cannot read this file: " + first_error +
                     "\nMend the file" + (request.size.empty() ? "." : ", or Grid size."));
  }

private:
  /// With the lines counted as in the user's file.
  std::string explained(std::string message) const
  {
    std::smatch match;
    while (std::regex_search(message, match, std::regex(R"(<memory string>,? line:? (\d{1,9}))")))
      message = match.prefix().str() + "line " +
                std::to_string(std::stol(match[1]) - std::count(head.begin(), head.end(), '\n')) +
                match.suffix().str();
    return trimmed(std::regex_replace(message.substr(0, 600), std::regex("\n+"), " "));
  }

  /// An array that OPM does not know is left out, with a warning.
  Opm::Deck parse()
  {
    for (;;)
      try {
        Opm::ErrorGuard errors;
        Opm::Deck deck = parser.parseString(head + text, context, errors);
        errors.clear();
        return deck;
      } catch (const std::exception &error) {
        const std::string message = error.what();
        std::smatch match;
        if (!std::regex_search(message, match, std::regex(R"(Unknown keyword: (\w+))")))
          throw;
        const std::size_t start = ('\n' + text).find('\n' + match.str(1) + '\n');
        const std::size_t end =
            text.find_first_not_of("0123456789+-*.eE \n", start + match.length(1));
        if (start == std::string::npos || end == std::string::npos || text[end] != '/' ||
            match.str(1).rfind("PERM", 0) == 0)
          throw;
        std::replace_if(
            &text[start], &text[end + 1], [](const char c) { return c != '\n'; }, ' ');
        unknown.insert(match[1]);
      }
  }

  void read_with(const bool with_grid, const bool is_section)
  {
    head = ('\n' + text).find("\nGRID\n") == std::string::npos &&
                   text.find("RUNSPEC") == std::string::npos
               ? "GRID\n"
               : "";
    Opm::Deck deck = parse();
    const bool has_size = deck.hasKeyword("DIMENS") || deck.hasKeyword("SPECGRID");
    std::vector<std::size_t> size = request.size;
    if (has_size) {
      const Opm::GridDims dims(deck);
      size = answer.deck.table.size = {dims.getNX(), dims.getNY(), dims.getNZ()};
    } else if (with_grid)
      throw InputError(request.path +
                       ": it has no grid, for DIMENS and SPECGRID are missing.\n"
                       "Name the whole deck, or give this file as a Coefficient table.");
    request.n_boxes(answer.deck.table.size);
    if (size.size() == 2)
      size.insert(size.begin() + (is_section ? 1 : 2), 1);

    const bool has_shape = deck.hasKeyword("ZCORN") || deck.hasKeyword("DX") ||
                           deck.hasKeyword("DXV") || deck.hasKeyword("GDFILE");
    Opm::EclipseGrid grid = with_grid || (has_size && has_shape)
                                ? Opm::EclipseGrid(deck)
                                : Opm::EclipseGrid(size[0], size[1], size[2]);
    if (with_grid)
      read_corners(grid);
    read_permeabilities(deck, grid);
    look_at_keywords(deck, with_grid);
  }

  void read_corners(const Opm::EclipseGrid &grid)
  {
    CornerPointGrid &own = answer.deck.grid;
    own.size = {grid.getNX(), grid.getNY(), grid.getNZ()};
    for (std::size_t cell = 0; cell < grid.getCartesianSize(); ++cell) {
      const auto [i, j, k] = grid.getIJK(cell);
      own.is_active.push_back(grid.cellActive(cell));
      for (std::size_t corner = 0; corner < 8; ++corner) {
        const auto [x, y, depth] = grid.getCornerPos(i, j, k, corner);
        own.corners.push_back({x, y, -depth});
      }
    }
  }

  void read_permeabilities(const Opm::Deck &deck, Opm::EclipseGrid &grid)
  {
    const DeckArrays properties(deck, grid);
    std::vector<TableColumn> &columns = answer.deck.table.columns;
    for (int axis = 0; axis < 3; ++axis)
      if (const std::string keyword = std::string("PERM") + "XYZ"[axis];
          properties.has(keyword) || deck.hasKeyword(keyword)) {
        std::vector<double> values = properties.get(keyword);
        for (std::size_t i = 0; i < values.size(); ++i) {
          values[i] /= Opm::prefix::milli * Opm::unit::darcy;
          if (const std::string fault = fault_of_value(values[i]); !fault.empty())
            throw InputError(request.path + ": value " + std::to_string(i + 1) + " of " + keyword +
                             ", " + to_text(values[i]) + "," + fault);
        }
        columns.push_back({axis, std::move(values)});
      }

    if (columns.empty() || !properties.has("NTG"))
      return;
    if (columns.size() == 1)
      columns = {{0, columns[0].values}, {1, columns[0].values}, {2, columns[0].values}};
    const std::vector<double> net = properties.get("NTG");
    for (TableColumn &column : columns)
      for (std::size_t i = 0; i < net.size() && column.axis < 2; ++i)
        column.values[i] *= std::max(net[i], 0.0);
    answer.remarks.push_back(
        note(request.path + ": NTG multiplies the permeabilities along x and y."));
  }

  void look_at_keywords(const Opm::Deck &deck, const bool with_grid)
  {
    const std::regex changes_flow("MULT([XYZR]-?|THT-?|FLT|REGT)|TRAN[XYZ]|(EDIT)?NNCR?|PERM(XY|YZ|"
                                  "ZX|R|THT)|MINPVV?|MINPORV|CARFIN|DUALPORO|DUALPERM|AQUCON");
    std::set<std::string> left_out, files;
    for (const Opm::DeckKeyword &keyword : deck) {
      files.insert(keyword.location().filename);
      if (std::regex_match(keyword.name(), changes_flow))
        left_out.insert(keyword.name());
      for (const Opm::DeckRecord &record : keyword)
        for (const Opm::DeckItem &item : record)
          if (item.getType() == Opm::type_tag::string && item.hasValue(0) &&
              std::regex_match(item.getTrimmedString(0), changes_flow))
            left_out.insert(item.getTrimmedString(0));
    }
    for (const std::string &file : files)
      if (std::filesystem::is_regular_file(file))
        answer.files.push_back(absolute_path(file));
    if (!left_out.empty())
      answer.remarks.push_back(
          warning(request.path + ": these keywords change the flow, but are not applied: " +
                  join({left_out.begin(), left_out.end()}) +
                  ". Fold them into the permeabilities or ACTNUM, and remove them."));
    if (!unknown.empty())
      answer.remarks.push_back(note(request.path +
                                    ": these are no keywords of Eclipse, and are skipped: " +
                                    join({unknown.begin(), unknown.end()}) + "."));
    if (with_grid && deck.hasKeyword("MAPAXES"))
      answer.remarks.push_back(
          note(request.path + ": the coordinates are the grid's own, without MAPAXES."));
  }

  const TableRequest &request;
  std::string head, text;
  std::set<std::string> unknown;
  const Opm::Parser parser;
  Opm::ParseContext context;
  Answer answer;
};
} // namespace

Deck read_deck(const std::string &text, const TableRequest &request, const bool with_grid)
{
  Answer answer = in_own_process("OPM", request.path,
                                 [&] { return DeckReader(text, request).read(with_grid); });
  request.remarks.insert(request.remarks.end(), answer.remarks.begin(), answer.remarks.end());
  request.input_files.insert(request.input_files.end(), answer.files.begin(), answer.files.end());
  answer.deck.table.order = TableFile::top_first;
  return std::move(answer.deck);
}
} // namespace wgmg::internal
#else
wgmg::internal::Deck wgmg::internal::read_deck(const std::string & /*text*/,
                                               const TableRequest &request,
                                               const bool /*with_grid*/)
{
  throw InputError(request.path + ": this build of wgmg cannot read Eclipse files.\n"
                                  "Install OPM's opm-common (libopm-common-dev), and build anew.");
}
#endif
