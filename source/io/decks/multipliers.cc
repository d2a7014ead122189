#include "io/decks/multipliers.h"

#include "base/messages.h"
#include "base/spelling.h"

#include <fnmatch.h>

#include <algorithm>
#include <cmath>

namespace wgmg::internal
{
namespace
{
std::vector<double> factors_of(const DeckArrays &arrays, const std::string &name)
{
  const std::vector<double> *values = arrays.find(name);
  for (std::size_t cell = 0; values != nullptr && cell < values->size(); ++cell)
    if (const double value = (*values)[cell]; !(value >= 0 && std::isfinite(value)))
      throw InputError("the factor of " + name + " in cell " + cell_name(arrays.size, cell) +
                       " is " + to_text(value) + ".\nMake it positive, or zero to seal the face.");
  const auto is_one = [](const double value) { return value == 1; };
  return values == nullptr || std::all_of(values->begin(), values->end(), is_one)
             ? std::vector<double>()
             : *values;
}

double factor_of(const Keyword &keyword, const Keyword::Item &item)
{
  if (!(item.number >= 0))
    keyword.fail("has the factor " + to_text(item.number) +
                 ".\nMake it positive, or zero to seal the faces.");
  return item.is_given ? item.number : 1;
}

struct Fault
{
  std::set<std::pair<unsigned int, Index>> sides; ///< as in Multipliers::of_sides, with the cell
  std::array<double, 2> factors = {1, 1};         ///< from the sections GRID and EDIT
};

std::map<std::string, Fault> faults_of(const std::vector<Keyword> &keywords,
                                       const DeckArrays &arrays)
{
  std::map<std::string, Fault> faults;
  bool is_in_edit = false;
  for (const Keyword &keyword : keywords) {
    is_in_edit = is_in_edit || keyword.name == "EDIT";
    for (const Keyword::Record &record : keyword.records)
      if (keyword.name == "FAULTS") {
        const std::string &face = record[7].text;
        const std::size_t axis = std::string("XYZIJK").find(face[0]);
        if (axis == std::string::npos ||
            (face.size() > 1 && face.substr(1) != "-" && face.substr(1) != "+"))
          keyword.fail("has the face " + in_quotes(face) +
                       ".\nGive X, Y or Z, perhaps with a minus.");
        for (const Index cell : arrays.cells_in(keyword, record, 1))
          faults[record[0].text].sides.emplace(2 * (axis % 3) + (face.back() == '-' ? 0 : 1), cell);
      } else if (keyword.name == "MULTFLT") {
        // Simulators read eight letters of a name.
        const std::string &pattern = record[0].text;
        const bool is_exact = faults.count(pattern) > 0;
        bool is_found = false;
        for (auto &[name, fault] : faults)
          if (is_exact ? name == pattern
                       : fnmatch(pattern.c_str(), name.c_str(), 0) == 0 ||
                             name.substr(0, 8) == pattern.substr(0, 8)) {
            fault.factors[is_in_edit ? 1 : 0] = factor_of(keyword, record[1]);
            is_found = true;
          }
        if (!is_found)
          keyword.fail("names the fault " + in_quotes(pattern) +
                       ", which no FAULTS before it has.\nMend the name.");
      }
  }
  return faults;
}

void add_rules(const Keyword &keyword, const DeckArrays &arrays,
               std::map<std::string, Multipliers::Regions> &regions)
{
  std::string name = arrays.find("MULTNUM") == nullptr ? "FLUXNUM" : "MULTNUM";
  for (const Keyword::Record &r : keyword.records) {
    name = r[5].is_given ? region_array(r[5].text) : name;
    const std::vector<double> *numbers = arrays.find(name);
    if (numbers == nullptr)
      keyword.fail("needs the regions of " + name + ".\nGive that array, or name another.");
    Multipliers::Regions &own = regions[name];
    if (own.numbers.empty())
      own.numbers.assign(numbers->begin(), numbers->end());
    const auto has = [&](const char axis) {
      return !r[3].is_given || r[3].text.find(axis) != std::string::npos;
    };
    own.rules.push_back({int(r[0].number),
                         int(r[1].number),
                         factor_of(keyword, r[2]),
                         {has('X'), has('Y'), has('Z')},
                         r[4].text != "NNC",
                         r[4].text != "NONNC"});
  }
}

/// A rule from a region to itself holds within it, and on all its borders.
bool rule_fits(const Multipliers::Rule &rule, const int a, const int b)
{
  if (rule.from == rule.to && rule.from > 0)
    return a == rule.from || b == rule.from;
  const auto is = [](const int wanted, const int number) { return wanted < 1 || wanted == number; };
  return a != b && ((is(rule.from, a) && is(rule.to, b)) || (is(rule.from, b) && is(rule.to, a)));
}
} // namespace

void Multipliers::take_arrays(const DeckArrays &arrays)
{
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const std::string letter(1, "XYZ"[axis]);
    of_sides[2 * axis] = factors_of(arrays, "MULT" + letter + "-");
    of_sides[2 * axis + 1] = factors_of(arrays, "MULT" + letter);
    of_neighbours[axis] = factors_of(arrays, "TRAN" + letter);
  }
}

void Multipliers::take_keywords(const std::vector<Keyword> &keywords, const DeckArrays &arrays)
{
  const auto is_multflt = [](const Keyword &keyword) { return keyword.name == "MULTFLT"; };
  if (std::any_of(keywords.begin(), keywords.end(), is_multflt))
    for (const auto &[name, fault] : faults_of(keywords, arrays))
      for (const auto &[side, cell] : fault.sides) {
        of_sides[side].resize(arrays.size[0] * arrays.size[1] * arrays.size[2], 1);
        of_sides[side][cell] *= fault.factors[0] * fault.factors[1];
      }
  for (const Keyword &keyword : keywords)
    if (keyword.name == "MULTREGT")
      add_rules(keyword, arrays, regions);
    else if (keyword.name == "NONNC")
      joins_only_neighbours = true;
    else if (keyword.name == "EDITNNC")
      for (const Keyword::Record &r : keyword.records) {
        const auto cell = [&](const std::size_t i) {
          return arrays.cells_in(keyword, {r[i], r[i], r[i + 1], r[i + 1], r[i + 2], r[i + 2]},
                                 0)[0];
        };
        of_pairs.try_emplace(std::minmax({cell(0), cell(3)}), 1).first->second *=
            factor_of(keyword, r[6]);
      }
}

bool Multipliers::are_all_one() const
{
  const auto is_empty = [](const std::vector<double> &values) { return values.empty(); };
  return std::all_of(of_sides.begin(), of_sides.end(), is_empty) &&
         std::all_of(of_neighbours.begin(), of_neighbours.end(), is_empty) && of_pairs.empty() &&
         regions.empty() && !joins_only_neighbours && shafts.empty();
}

double Multipliers::between(const CornerPointGrid &grid, const Index first, const Index second,
                            const unsigned int axis) const
{
  const auto at = [](const std::vector<double> &values, const Index cell) {
    return values.empty() ? 1 : values[cell];
  };
  const bool are_neighbours = second == first + grid.stride(axis);
  if (axis < 2 &&
      (is_shaft(first) || is_shaft(second) || (joins_only_neighbours && !are_neighbours)))
    return 0;
  double factor = at(of_sides[2 * axis + 1], first) * at(of_sides[2 * axis], second);
  if (are_neighbours)
    factor *= at(of_neighbours[axis], first);
  else if (const auto pair = of_pairs.find(std::minmax(first, second)); pair != of_pairs.end())
    factor *= pair->second;
  for (const auto &named : regions) {
    const Regions &set = named.second;
    const auto last = std::find_if(set.rules.rbegin(), set.rules.rend(), [&](const Rule &rule) {
      return rule_fits(rule, set.numbers[first], set.numbers[second]) && rule.axes[axis] &&
             (are_neighbours ? rule.for_neighbours : rule.for_others);
    });
    factor *= last != set.rules.rend() ? last->factor : 1;
  }
  return factor;
}
} // namespace wgmg::internal
