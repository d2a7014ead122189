#include "base/messages.h"
#include "base/spelling.h"
#include "io/decks/opm.h"
#include "io/decks/rock.h"
#include "io/input/text.h"
#include "io/input/text_file.h"

#include <algorithm>
#include <filesystem>

namespace wgmg::internal
{
namespace
{
/// An item of a header, or 0.
double header_item(ResultFile &file, const std::string &name, const std::size_t i)
{
  return i < file.numbers[name].size() ? file.numbers[name][i] : 0;
}

CornerPointGrid grid_in(ResultFile &file, const std::string &path)
try {
  CornerPointGrid::Size size;
  for (std::size_t d = 0; d < 3; ++d)
    size[d] = std::size_t(std::clamp(header_item(file, "GRIDHEAD", d + 1), 0.0, 1e6));
  if (size[0] * size[1] * size[2] == 0 || file.numbers["ZCORN"].empty())
    throw InputError("it has no corner-point grid.\nName the EGRID file that a simulator wrote.");
  if (header_item(file, "GRIDHEAD", 26) != 0)
    throw InputError(
        "the grid is radial, which wgmg does not mesh.\nExport it as a Cartesian one.");
  CornerPointGrid grid(size, file.numbers["COORD"], std::exchange(file.numbers["ZCORN"], {}));
  grid.scale(file.words.count("GRIDUNIT") > 0 ? metres_in(file.words["GRIDUNIT"]) : 1);
  const std::vector<double> &flags = file.numbers["ACTNUM"];
  if (!flags.empty() && flags.size() != grid.n_cells())
    throw InputError("its ACTNUM does not fit the grid.\nHave the simulator write it again.");
  // With two porosities, 2 is a cell that has only fractures.
  for (std::size_t cell = 0; cell < flags.size(); ++cell)
    grid.is_active[cell] = flags[cell] == 1 || flags[cell] == 3;
  return grid;
} catch (const InputError &error) {
  throw InputError(path + ": " + error.what());
}

/// The INIT file beside an EGRID file, or nothing.
std::string init_beside(std::filesystem::path path)
{
  const bool is_text = folded(path.extension().string()) == ".fegrid";
  for (const char *ending : {is_text ? ".FINIT" : ".INIT", is_text ? ".finit" : ".init"})
    if (std::filesystem::exists(path.replace_extension(ending)))
      return path;
  return "";
}

/// An INIT file has values for the active cells alone. With two porosities, the matrix comes first.
void take_init(ResultFile init, const TableRequest &request, const CornerPointGrid &grid,
               const bool is_dual, DeckArrays &arrays)
{
  const std::size_t n_active = std::count(grid.is_active.begin(), grid.is_active.end(), true);
  for (const std::string name : {"PERMX", "PERMY", "PERMZ", "NTG", "MULTX", "MULTY", "MULTZ",
                                 "MULTX-", "MULTY-", "MULTZ-", "TRANZ"}) {
    const std::vector<double> &given = init.numbers[name];
    if (given.empty() || request.ignores(name))
      continue;
    const bool has_all = given.size() == grid.n_cells() && !is_dual;
    if (!has_all && (is_dual ? given.size() < n_active : given.size() != n_active))
      throw InputError(name + " of its INIT file has " + counted(given.size(), "value") +
                       ", and the grid " + counted(n_active, "active cell") +
                       ".\nTake both files from the same run.");
    std::vector<double> &values = arrays.arrays[name];
    for (std::size_t cell = 0, next = 0; cell < grid.n_cells(); ++cell)
      values.push_back(!grid.is_active[cell] ? 1 : given[has_all ? cell : next++]);
  }
}

/// The simulator has carried out PINCH, and left connections in its place.
Pinch pinch_in(ResultFile &file, const std::vector<double> &downwards, const CornerPointGrid &grid,
               Remarks &remarks)
{
  Pinch pinch;
  pinch.joined.resize(grid.n_cells());
  for (std::size_t cell = 0; cell < downwards.size(); ++cell)
    pinch.joined[cell] = downwards[cell] > 0;
  const std::vector<double> &from = file.numbers["NNC1"], &to = file.numbers["NNC2"];
  std::size_t n_far = 0;
  for (std::size_t i = 0; i < std::min(from.size(), to.size()); ++i) {
    const auto [a, b] = std::minmax({std::size_t(from[i]) - 1, std::size_t(to[i]) - 1});
    const auto apart = [&, a = a, b = b](const unsigned int axis) {
      return std::abs(long(grid.index(a, axis)) - long(grid.index(b, axis)));
    };
    if (b >= grid.n_cells() || apart(0) + apart(1) > 1)
      ++n_far;
    else if (apart(0) + apart(1) == 0)
      pinch.joined[a] = true;
  }
  if (n_far > 0)
    remarks.push_back(warning("of its connections (NNC), " + with_commas(n_far) +
                              " join cells that do not touch, and are not applied."));
  return pinch;
}
} // namespace

double metres_in(const std::string &unit)
{
  for (const auto &[start, length] : {std::pair("MET", 1.0), {"FEET", 0.3048}, {"CM", 0.01}})
    if (unit.rfind(start, 0) == 0)
      return length;
  throw InputError("GRIDUNIT is " + in_quotes(unit) + ".\nGive METRES, FEET or CM.");
}

CornerPointGrid read_egrid(const std::string &path)
{
  ResultFile file = read_result_file(path);
  return grid_in(file, path);
}

Deck read_results(const TableRequest &request, const std::string & /*origin*/, const bool with_grid)
{
  ResultFile file = read_result_file(request.path);
  Deck deck = {{}, grid_in(file, request.path), {}};
  CornerPointGrid &grid = deck.grid;
  grid.remove_overlaps();
  deck.table.size = {grid.size.begin(), grid.size.end()};
  request.n_boxes(deck.table.size);

  Remarks remarks;
  const bool is_dual = header_item(file, "FILEHEAD", 5) != 0;
  if (is_dual)
    remarks.push_back(warning("it has two porosities (DUALPORO). Only the matrix is read."));
  if (file.words.count("LGR") > 0)
    remarks.push_back(warning("its local grids (CARFIN) are not applied."));
  if (with_grid && !file.numbers["MAPAXES"].empty())
    remarks.push_back(note("the coordinates are the grid's own, without MAPAXES."));
  const std::string init = init_beside(request.path);
  ResultFile values;
  if (!init.empty()) {
    request.input_files.push_back(absolute_path(init));
    values = read_result_file(init);
  }
  remarks.push_back(init.empty()
                        ? warning("there is no INIT file beside it, so it has no permeabilities. "
                                  "Copy that file here, or give Material/Coefficient.")
                        : note("the rock is that of " + init +
                               ". Such a file lacks MULTREGT and the edits of TRANX and its "
                               "kin; if the deck has them, name the deck."));
  try {
    DeckArrays arrays(grid.size);
    take_init(std::move(values), request, grid, is_dual, arrays);
    const std::vector<double> downwards = std::move(arrays.arrays["TRANZ"]);
    arrays.arrays.erase("TRANZ");
    deck.table.columns = permeabilities_of(arrays, grid.is_active, remarks);
    deck.multipliers.take_arrays(arrays);
    if (with_grid)
      apply_pinch(pinch_in(file, downwards, grid, remarks), deck, remarks);
    else if (!deck.multipliers.are_all_one())
      remarks.push_back(warning("a table has only the values of cells, so the multipliers are not "
                                "applied. Name this file as Mesh/File."));
  } catch (const InputError &error) {
    throw InputError(request.path + ": " + error.what());
  }
  clear_inactive_cells(deck);
  for (const Remark &remark : remarks)
    request.remarks.push_back({remark.level, request.path + ": " + remark.text});
  return deck;
}
} // namespace wgmg::internal
