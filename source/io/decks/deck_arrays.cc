#include "io/decks/deck_arrays.h"

#include "base/lists.h"
#include "base/messages.h"
#include "base/spelling.h"

#include <cmath>
#include <regex>

namespace wgmg::internal
{
namespace
{
bool matches(const std::string &name, const char *pattern)
{
  return std::regex_match(name, std::regex(pattern));
}

/// The new value from the old one, that of another array, and two numbers.
using Operation = double (*)(double r, double x, double a, double b);

Operation find_operation(const Keyword &keyword, const std::string &name)
{
  using D = double;
  static const std::map<std::string, Operation> operations = {
      {"EQUALS", [](D, D, D a, D) { return a; }},
      {"ADD", [](D r, D, D a, D) { return r + a; }},
      {"TIMES", [](D r, D, D a, D) { return r * a; }},
      {"MINVALUE", [](D r, D, D a, D) { return std::max(r, a); }},
      {"MAXVALUE", [](D r, D, D a, D) { return std::min(r, a); }},
      {"COPY", [](D, D x, D, D) { return x; }},
      {"MULTA", [](D, D x, D a, D b) { return a * x + b; }},
      {"POLY", [](D r, D x, D a, D b) { return r + a * std::pow(x, b); }},
      {"SLOG", [](D, D x, D a, D b) { return std::pow(10, a + b * x); }},
      {"LOG10", [](D, D x, D, D) { return std::log10(x); }},
      {"LOGE", [](D, D x, D, D) { return std::log(x); }},
      {"INV", [](D, D x, D, D) { return 1 / x; }},
      {"MULTX", [](D, D x, D a, D) { return a * x; }},
      {"ADDX", [](D, D x, D a, D) { return a + x; }},
      {"MAXLIM", [](D, D x, D a, D) { return std::min(x, a); }},
      {"MINLIM", [](D, D x, D a, D) { return std::max(x, a); }},
      {"MULTP", [](D, D x, D a, D b) { return a * std::pow(x, b); }},
      {"ABS", [](D, D x, D, D) { return std::abs(x); }},
      {"MULTIPLY", [](D r, D x, D, D) { return r * x; }}};
  const auto found = operations.find(name);
  if (found == operations.end())
    keyword.fail("has no operation " + in_quotes(name) + ".\nMend its name.");
  return found->second;
}

bool has_box(const Keyword::Record &record, const std::size_t first)
{
  return std::any_of(&record[first], &record[first + 5] + 1,
                     [](const Keyword::Item &item) { return item.is_given; });
}

double value_of(const Keyword &keyword, const Keyword::Item &item)
{
  if (!item.is_given)
    keyword.fail("has a record without its value.\nPut a number after the name of the array.");
  return item.number;
}
} // namespace

std::string region_array(const std::string &name)
{
  return name == "M" ? "MULTNUM" : name == "F" ? "FLUXNUM" : name == "O" ? "OPERNUM" : name;
}

DeckArrays::DeckArrays(const CornerPointGrid::Size &size)
    : size(size), n_cells(size[0] * size[1] * size[2]), all(n_cells)
{
  std::iota(all.begin(), all.end(), 0);
  box = all;
}

const DeckArrays::Values *DeckArrays::find(const std::string &name) const
{
  const auto found = arrays.find(name);
  return found != arrays.end() ? &found->second : nullptr;
}

DeckArrays::Values &DeckArrays::operator[](const std::string &name)
{
  static const std::regex starts_at_one(R"((EDIT )?MULT.*|TRAN[XYZ]|NTG|\w+NUM)");
  // The multipliers of the section EDIT come on top of those of GRID.
  const std::string key =
      is_in_edit && name.rfind("MULT", 0) == 0 && name != "MULTNUM" ? "EDIT " + name : name;
  if (arrays.count(key) == 0)
    arrays[key].assign(n_cells, std::regex_match(key, starts_at_one) ? 1 : NAN);
  return arrays[key];
}

std::vector<Index> DeckArrays::cells_in(const Keyword &keyword, const Keyword::Record &record,
                                        const std::size_t first) const
{
  std::array<std::size_t, 3> from, to;
  for (std::size_t d = 0; d < 3; ++d) {
    const Keyword::Item &low = record[first + 2 * d], &high = record[first + 2 * d + 1];
    const double a = low.is_given ? low.number : 1,
                 b = high.is_given ? high.number : double(size[d]);
    if (a < 1 || a > b || b > double(size[d]))
      keyword.fail(std::string("has a box whose ") + "IJK"[d] + " runs from " + to_text(a) +
                   " to " + to_text(b) + ", and that of the grid from 1 to " +
                   std::to_string(size[d]) + ".\nMend the box, or the size of the grid.");
    from[d] = std::size_t(a) - 1;
    to[d] = std::size_t(b);
  }
  std::vector<Index> cells;
  for (std::size_t k = from[2]; k < to[2]; ++k)
    for (std::size_t j = from[1]; j < to[1]; ++j)
      for (std::size_t i = from[0]; i < to[0]; ++i)
        cells.push_back(Index(i + size[0] * (j + size[1] * k)));
  return cells;
}

std::vector<Index> DeckArrays::cells_of_region(const Keyword &keyword, const Keyword::Item &number,
                                               const Keyword::Item &set)
{
  const std::string name = set.is_given                 ? region_array(set.text)
                           : keyword.name == "OPERATER" ? "OPERNUM"
                                                        : default_regions;
  const Values *regions = find(name);
  // Simulators differ on the default, so the only one that the deck has is taken.
  if (regions == nullptr && !set.is_given && keyword.name != "OPERATER")
    regions = find(name == "MULTNUM" ? "FLUXNUM" : "MULTNUM");
  if (regions == nullptr && number.number != 1)
    keyword.fail("needs the regions of " + name + ".\nGive that array before it.");
  std::vector<Index> cells;
  for (const Index cell : all)
    if (regions == nullptr || (*regions)[cell] == number.number)
      cells.push_back(cell);
  return cells;
}

void DeckArrays::assign(Keyword &keyword)
{
  const Values given = std::move(keyword.values);
  if (matches(keyword.name, "TRAN[XYZ]"))
    not_applied.insert(keyword.name);
  if (given.size() > box.size() ||
      (given.size() < box.size() && !matches(keyword.name, "D[XYZ]|TOPS")))
    keyword.fail("has " + with_commas(given.size()) + " values, and " +
                 (box.size() < n_cells ? "the BOX " : "the grid ") + with_commas(box.size()) +
                 " cells.\nGive one for each cell, or mend the size.");
  Values &values = (*this)[keyword.name];
  for (std::size_t i = 0; i < given.size() && not_applied.count(keyword.name) == 0; ++i)
    if (!std::isnan(given[i]))
      values[box[i]] = given[i];
}

void DeckArrays::edit(const Keyword &keyword, const std::string &name, const std::string &operation,
                      const std::vector<Index> &cells, const std::string &source, const double a,
                      const double b)
{
  const Operation compute = find_operation(keyword, operation);
  const bool is_factor = operation == "TIMES" || (operation == "EQUALS" && a == 0);
  const bool is_computed = name.rfind("TRAN", 0) == 0 || source.rfind("TRAN", 0) == 0;
  if ((is_computed && !is_factor) || (source == "PORV" && find(source) == nullptr) ||
      name == "ZCORN" || name == "COORD") {
    not_applied.insert(name);
    return;
  }
  if (!source.empty() && find(source) == nullptr && !matches(source, R"(MULT.*|NTG|\w+NUM)"))
    keyword.fail("reads " + source + ", which the deck has not given so far.\nGive it before.");
  if (operation != "EQUALS") {
    fill_downwards(name, cells);
    fill_downwards(source, cells);
  }
  Values &values = (*this)[name];
  const Values &others = source.empty() ? values : (*this)[source];
  for (const Index cell : cells)
    if (const double value = compute(values[cell], others[cell], a, b);
        name != "PORV" || !std::isnan(value))
      values[cell] = value;
    else if (operation == "TIMES") // the pore volume will follow from the porosity
      (*this)["MULTPV"][cell] *= a;
    else
      not_applied.insert(name);
}

bool DeckArrays::apply(Keyword &keyword)
{
  static const std::map<std::string, std::string> on_boxes = {{"EQUALS", "EQUALS"},
                                                              {"ADD", "ADD"},
                                                              {"MULTIPLY", "TIMES"},
                                                              {"MINVALUE", "MINVALUE"},
                                                              {"MAXVALUE", "MAXVALUE"}},
                                                  on_regions = {{"EQUALREG", "EQUALS"},
                                                                {"ADDREG", "ADD"},
                                                                {"MULTIREG", "TIMES"}};
  const std::string &name = keyword.name;
  if (keyword.is_array) {
    assign(keyword);
    return true;
  }
  if (name == "GRIDOPTS" && keyword.records[0][1].number > 0)
    default_regions = "MULTNUM";
  is_in_edit = is_in_edit || name == "EDIT";
  if (name == "BOX" || name == "ENDBOX" || name == "EDIT") {
    box = name == "BOX" ? cells_in(keyword, keyword.records[0], 0) : all;
    return true;
  }
  if (on_boxes.count(name) + on_regions.count(name) == 0 &&
      !matches(name, "COPY(REG|BOX)?|OPERATER?"))
    return false;

  // A record without a box has that of the one before.
  std::vector<Index> last = box;
  for (const Keyword::Record &r : keyword.records) {
    const auto cells_from = [&](const std::size_t first) -> const std::vector<Index> & {
      return has_box(r, first) ? last = cells_in(keyword, r, first) : last;
    };
    if (on_boxes.count(name) > 0)
      edit(keyword, r[0].text, on_boxes.at(name), cells_from(2), "", value_of(keyword, r[1]));
    else if (on_regions.count(name) > 0)
      edit(keyword, r[0].text, on_regions.at(name), cells_of_region(keyword, r[2], r[3]), "",
           r[1].number);
    else if (name == "COPY")
      edit(keyword, r[1].text, "COPY", cells_from(2), r[0].text, 0);
    else if (name == "COPYREG")
      edit(keyword, r[1].text, "COPY", cells_of_region(keyword, r[2], r[3]), r[0].text, 0);
    else if (name == "OPERATE")
      edit(keyword, r[0].text, r[7].text, cells_from(1), r[8].text, r[9].number, r[10].number);
    else if (name == "OPERATER")
      edit(keyword, r[0].text, r[2].text, cells_of_region(keyword, r[1], r[6]), r[3].text,
           r[4].number, r[5].number);
    else {
      // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): the next call overwrites it
      const std::vector<Index> from = cells_from(1);
      const std::vector<Index> &to = cells_from(7);
      const auto is_shifted = [&](const Index a, const Index b) {
        return a - from[0] == b - to[0];
      };
      if (!std::equal(from.begin(), from.end(), to.begin(), to.end(), is_shifted))
        keyword.fail("has two boxes of different shapes.\nMend one.");
      Values &values = (*this)[r[0].text];
      const Values old = values;
      for (std::size_t i = 0; i < from.size(); ++i)
        values[to[i]] = old[from[i]];
    }
  }
  return true;
}

void DeckArrays::fill_downwards(const std::string &name, const std::vector<Index> &cells)
{
  static const std::regex allows_it("D[XYZ]|PORO|PERM[XYZ]");
  if (find(name) == nullptr || !std::regex_match(name, allows_it))
    return;
  Values &values = arrays[name];
  const std::size_t layer = size[0] * size[1];
  for (const Index cell : cells)
    for (std::size_t above = cell; std::isnan(values[cell]) && above >= layer;)
      values[cell] = values[above -= layer];
}

void DeckArrays::finish()
{
  for (const auto &array : arrays)
    fill_downwards(array.first, all);
  for (const std::string name : {"MULTX", "MULTY", "MULTZ", "MULTX-", "MULTY-", "MULTZ-", "MULTPV"})
    if (const auto later = arrays.extract("EDIT " + name)) {
      Values &values = arrays.try_emplace(name, n_cells, 1).first->second;
      for (const Index cell : all)
        values[cell] *= later.mapped()[cell];
    }
}
} // namespace wgmg::internal
