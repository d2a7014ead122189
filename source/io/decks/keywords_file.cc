#include "base/lists.h"
#include "base/messages.h"
#include "io/decks/keyword_names.h"
#include "io/decks/opm.h"
#include "io/decks/rock.h"
#include "io/input/text.h"
#include "io/input/text_file.h"

#include <filesystem>
#include <regex>
#include <utility>

namespace wgmg::internal
{
namespace
{
class KeywordReader
{
public:
  KeywordReader(const TableRequest &request, const std::string &origin, const bool with_grid)
      : request(request), with_grid(with_grid)
  {
    DeckText text = mend_deck(
        read_text_file(request.path, origin, std::size_t(physical_memory() / 8), request.remarks),
        request);
    left_out.insert(text.local_grids.begin(), text.local_grids.end());
    // A slip in the name of a keyword that matters is no small thing.
    const std::regex may_matter("(MULT|TRAN|ACTN|PORO|PORV|NTG|MINP).?.?.?");
    for (const std::string &name : text.unknown)
      (std::regex_match(name, may_matter) ? left_out : unknown).insert(name);
    std::filesystem::current_path(std::filesystem::absolute(request.path).parent_path());
    parsed = parse_deck(std::move(text), request.path);
    std::vector<Keyword> &all = parsed.keywords;
    all.erase(
        std::remove_if(all.begin(), all.end(),
                       [&](const Keyword &k) { return !k.is_array && request.ignores(k.name); }),
        all.end());
  }

  Deck read()
  {
    // An array that is to be ignored may still be the source of an edit.
    DeckArrays arrays = evaluate();
    for (const std::string &name : request.ignored)
      for (auto array = arrays.arrays.begin(); array != arrays.arrays.end();)
        array = folded(array->first) == name ? arrays.arrays.erase(array) : std::next(array);
    try {
      interpret(arrays);
    } catch (const InputError &error) {
      throw InputError(located(error.what()));
    }
    if (with_grid && find("MAPAXES") != nullptr)
      remarks.push_back(note("the coordinates are the grid's own, without MAPAXES."));
    name_the_rest(arrays);
    for (Remark &remark : remarks)
      request.remarks.push_back({remark.level, request.path + ": " + remark.text});
    return std::move(deck);
  }

private:
  /// The last one of this name.
  Keyword *find(const std::string &name)
  {
    const auto found = std::find_if(parsed.keywords.rbegin(), parsed.keywords.rend(),
                                    [&](const Keyword &keyword) { return keyword.name == name; });
    return found != parsed.keywords.rend() ? &*found : nullptr;
  }

  std::string located(const std::string &message) const
  {
    const auto starts_it = [&](const Keyword &k) { return message.rfind(k.place + ":", 0) == 0; };
    return std::any_of(parsed.keywords.begin(), parsed.keywords.end(), starts_it)
               ? message
               : request.path + ": " + message;
  }

  DeckArrays evaluate()
  {
    for (const char *name : {"DIMENS", "SPECGRID"})
      if (const Keyword *keyword = find(name)) {
        const Keyword::Record &r = keyword->records[0];
        if (std::min({r[0].number, r[1].number, r[2].number}) < 1 ||
            r[0].number * r[1].number * r[2].number * 200 > physical_memory())
          keyword->fail("gives no cells, or more than the memory holds.\nMend its numbers.");
        deck.table.size = {std::size_t(r[0].number), std::size_t(r[1].number),
                           std::size_t(r[2].number)};
      }
    if (const Keyword *file = find("GDFILE");
        file != nullptr && (with_grid || deck.table.size.empty())) {
      const std::string path = find_input_file(file->records[0][0].text, "", file->place);
      request.input_files.push_back(absolute_path(path));
      deck.grid = read_egrid(path);
      deck.table.size = {deck.grid.size.begin(), deck.grid.size.end()};
    }
    if (deck.table.size.empty() && with_grid)
      throw InputError(request.path +
                       ": it has no grid, for DIMENS and SPECGRID are missing.\n"
                       "Name the whole deck, or give this file as a Coefficient table.");
    request.n_boxes(deck.table.size);
    const std::vector<std::size_t> &n = deck.table.size.empty() ? request.size : deck.table.size;
    if (n.size() == 3)
      return evaluate_on({n[0], n[1], n[2]}, parsed.keywords);
    // A Grid size of two numbers may be that of a section or of a layer.
    try {
      std::vector<Keyword> copy = parsed.keywords;
      return evaluate_on({n[0], 1, n[1]}, copy);
    } catch (const InputError &) {
      return evaluate_on({n[0], n[1], 1}, parsed.keywords);
    }
  }

  DeckArrays evaluate_on(const CornerPointGrid::Size &size, std::vector<Keyword> &keywords)
  {
    // These have no value for each cell.
    const std::regex of_lines("COORD|ZCORN|D(X|Y|Z|R|THETA)V|DEPTHZ"),
        of_porosity("DUALP(ORO|ERM)");
    DeckArrays arrays(size);
    for (Keyword &keyword : keywords) {
      const std::string &name = keyword.name;
      if (with_grid && (name == "RADIAL" || name == "SPIDER" || name == "INRAD" ||
                        (name == "SPECGRID" && keyword.records[0][4].text == "T")))
        keyword.fail("makes the grid radial, which wgmg does not mesh.\nExport it as a Cartesian "
                     "corner-point grid, or solve on a 2D section with the coefficient times r.");
      if (name == "MINPV" || name == "MINPORV")
        arrays.arrays["MINPVV"].assign(size[0] * size[1] * size[2], keyword.records[0][0].number);
      const bool is_passed_over =
          keyword.is_array && (std::regex_match(name, of_lines) || !is_read(name, keywords));
      if (!is_passed_over && arrays.apply(keyword))
        continue;
      if (keyword.is_of_grid || std::regex_match(name, of_porosity) || name == "NONNC")
        met.insert(name);
    }
    arrays.finish();
    return arrays;
  }

  /// Other arrays are neither stored nor checked.
  static bool is_read(const std::string &array, const std::vector<Keyword> &keywords)
  {
    static const std::regex always("D[XYZ]|TOPS|(MULT|FLUX|OPER)NUM");
    for (const Keyword &keyword : keywords)
      for (const Keyword::Record &record : keyword.records)
        for (const Keyword::Item &item : record)
          if (item.text == array && keyword.name.rfind("RPT", 0) != 0)
            return true;
    return is_applied(array, true) || std::regex_match(array, always);
  }

  void interpret(DeckArrays &arrays)
  {
    CornerPointGrid &grid = deck.grid;
    if (with_grid)
      make_grid(arrays);
    grid.is_active.resize(arrays.size[0] * arrays.size[1] * arrays.size[2], true);
    if (const std::vector<double> *net = arrays.find("DZNET"); net != nullptr && with_grid) {
      std::vector<double> &shares = arrays.arrays.try_emplace("NTG", net->size(), 1).first->second;
      for (std::size_t cell = 0; cell < shares.size(); ++cell)
        if (grid.thickness(cell) > 0 && !std::isnan((*net)[cell]))
          shares[cell] = (*net)[cell] * parsed.length_unit / grid.thickness(cell);
    }
    if (const std::size_t count = remove_cells_without_pores(arrays, grid.is_active); count > 0)
      remarks.push_back(note("cells without pores are inactive, as in a simulator: " +
                             with_commas(count) + " by PORO, NTG or PORV."));
    const std::vector<bool> small =
        with_grid ? remove_small_cells(arrays, parsed.volume_unit, grid) : std::vector<bool>();
    if (const std::size_t count = std::count(small.begin(), small.end(), true); count > 0)
      remarks.push_back(note("MINPV makes " + counted(count, "cell") + " inactive."));
    if (arrays.find("MINPVV") != nullptr && !arrays.find("PORO") && !arrays.find("PORV"))
      arrays.not_applied.insert("MINPV");
    deck.table.columns = permeabilities_of(arrays, grid.is_active, remarks);
    if (with_grid) {
      deck.multipliers.take_arrays(arrays);
      deck.multipliers.take_keywords(parsed.keywords, arrays);
      apply_pinch(read_pinch(small), deck, remarks);
    }
    clear_inactive_cells(deck);
  }

  void make_grid(const DeckArrays &arrays)
  {
    CornerPointGrid &grid = deck.grid;
    if (grid.depths.empty()) {
      if (Keyword *coord = find("COORD"), *zcorn = find("ZCORN");
          coord != nullptr && zcorn != nullptr)
        grid = {arrays.size, coord->values, std::exchange(zcorn->values, {})};
      else
        grid = block_centred_grid(arrays.size, block_sizes(arrays));
      const Keyword *unit = find("GRIDUNIT");
      grid.scale(unit != nullptr && unit->records[0][0].is_given
                     ? metres_in(unit->records[0][0].text)
                     : parsed.length_unit);
    }
    if (const double move = grid.remove_overlaps(); move > 1e-3)
      remarks.push_back(note("some layers overlap. Their corners are moved down, by at most " +
                             to_text(move) + " m."));
  }

  std::map<std::string, std::vector<double>> block_sizes(const DeckArrays &arrays)
  {
    deck.is_block_centred = true;
    std::map<std::string, std::vector<double>> given;
    for (const char *name : {"DXV", "DYV", "DZV", "DEPTHZ"})
      if (const Keyword *keyword = find(name))
        given[name] = keyword->values;
    const std::size_t layer = std::max<std::size_t>(arrays.size[0] * arrays.size[1], 1);
    for (const std::string name : {"DX", "DY", "DZ", "TOPS"})
      if (arrays.find(name) != nullptr) {
        std::vector<double> &values = given[name] = *arrays.find(name);
        for (std::size_t cell = 0; cell < values.size(); ++cell) {
          if (const std::size_t above = cell - layer;
              name == "TOPS" && cell >= layer && std::isnan(values[cell]))
            values[cell] =
                values[above] + (given.count("DZ") > 0                 ? given["DZ"][above]
                                 : above / layer < given["DZV"].size() ? given["DZV"][above / layer]
                                                                       : NAN);
          if (!(values[cell] >= 0 || (name == "TOPS" && values[cell] < 0)))
            throw InputError(name + " of cell " + cell_name(arrays.size, cell) +
                             " is missing or negative.\nGive DX, DY and DZ for each cell, and TOPS "
                             "for the first layer.");
        }
      }
    return given;
  }

  Pinch read_pinch(const std::vector<bool> &small)
  {
    const Keyword *keyword = find("PINCH");
    if (keyword == nullptr)
      return find("PINCHOUT") != nullptr ? Pinch{0.001 * parsed.length_unit, HUGE_VAL, small}
                                         : Pinch();
    const Keyword::Record &r = keyword->records[0];
    return {r[0].number * parsed.length_unit,
            r[2].is_given ? r[2].number * parsed.length_unit : HUGE_VAL,
            r[1].text == "NOGAP" ? std::vector<bool>() : small,
            {},
            r[3].text == "ALL",
            r[4].text == "ALL"};
  }

  void name_the_rest(const DeckArrays &arrays)
  {
    for (const auto &array : arrays.arrays)
      if (array.first != "MINPVV" || met.count("MINPV") + met.count("MINPORV") == 0)
        met.insert(array.first);
    for (const std::string &name : met)
      if (!is_applied(name, with_grid) && !is_harmless(name, with_grid))
        left_out.insert(name);
    left_out.insert(arrays.not_applied.begin(), arrays.not_applied.end());
    std::vector<std::string> names;
    std::copy_if(left_out.begin(), left_out.end(), std::back_inserter(names),
                 [&](const std::string &name) { return !request.ignores(name); });
    if (!names.empty())
      remarks.push_back(warning(
          "these keywords may change the flow, but are not applied: " + join(names) +
          (with_grid ? ". Fold them into the permeabilities, the multipliers or ACTNUM"
                     : ". A table has only the values of cells: name the deck as Mesh/File") +
          ", or list them in Coefficient table/Ignore."));
    if (!unknown.empty())
      remarks.push_back(note("these are no keywords of Eclipse, and are skipped: " +
                             join({unknown.begin(), unknown.end()}) + "."));
    const Keyword *section = find("GRID");
    for (const Keyword *early = parsed.keywords.data(); section != nullptr && early < section;
         ++early)
      if (early->name.rfind("PERM", 0) == 0)
        remarks.push_back(note(early->name + " stands before GRID, and is read all the same."));
  }

  const TableRequest &request;
  const bool with_grid;
  ParsedDeck parsed;
  Deck deck;
  Remarks remarks; ///< without the path
  std::set<std::string> met, left_out, unknown;
};
} // namespace

Deck read_keywords(const TableRequest &request, const std::string &origin, const bool with_grid)
{
  return KeywordReader(request, origin, with_grid).read();
}
} // namespace wgmg::internal
