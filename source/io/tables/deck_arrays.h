#pragma once

#include <opm/input/eclipse/Deck/Deck.hpp>
#include <opm/input/eclipse/EclipseState/Grid/EclipseGrid.hpp>
#include <opm/input/eclipse/EclipseState/Grid/FieldPropsManager.hpp>
#include <opm/input/eclipse/EclipseState/Runspec.hpp>
#include <opm/input/eclipse/EclipseState/Tables/TableManager.hpp>

#include <algorithm>
#include <optional>
#include <regex>

namespace wgmg::internal
{
/// The arrays of a deck, after its edits. OPM's FieldPropsManager applies those. It also computes
/// each cell's volume, which takes longer than all the rest, so a deck without edits goes without.
class DeckArrays
{
public:
  DeckArrays(const Opm::Deck &deck, Opm::EclipseGrid &grid) : deck(deck), grid(grid)
  {
    if (std::all_of(deck.begin(), deck.end(), [&](const auto &k) { return edits_nothing(k); }))
      return;
    // From 2024 on, OPM also asks for the number of components.
    [&](auto &own) {
      const Opm::Phases phases(true, true, true);
      if constexpr (std::is_constructible_v<std::decay_t<decltype(*own)>, Opm::Deck, Opm::Phases,
                                            Opm::EclipseGrid &, Opm::TableManager>)
        own.emplace(deck, phases, grid, tables);
      else
        own.emplace(deck, phases, grid, tables, 0);
    }(manager);
  }

  bool has(const std::string &name) const
  {
    return manager ? manager->has_double(name) : deck.hasKeyword(name);
  }

  /// In SI units, for all cells, with zero for the inactive ones.
  std::vector<double> get(const std::string &name) const
  {
    const Opm::DeckView keywords = deck[name];
    const std::vector<double> &given =
        manager ? manager->get_double(name) : keywords.back().getSIDoubleData();
    const std::vector<int> *is_active =
        manager && manager->has_int("ACTNUM") ? &manager->get_int("ACTNUM") : nullptr;
    std::vector<double> values(grid.getCartesianSize());
    for (std::size_t i = 0; i < grid.getNumActive(); ++i)
      if (is_active == nullptr || (*is_active)[i] != 0)
        values[grid.getGlobalIndex(i)] = given[manager ? i : grid.getGlobalIndex(i)];
    return values;
  }

private:
  bool edits_nothing(const Opm::DeckKeyword &keyword) const
  {
    static const std::regex array("PERM[XYZ]|NTG"),
        other("RUNSPEC|GRID|DIMENS|SPECGRID|METRIC|FIELD|(NO)?ECHO|COORD|ZCORN|D[XYZ]V?|TOPS|PORO|"
              "MAPAXES|MAPUNITS|GRIDUNIT|COORDSYS");
    if (keyword.name() == "ACTNUM") // the grid may have applied it already
      return keyword.getIntData() == grid.getACTNUM();
    if (!std::regex_match(keyword.name(), array))
      return std::regex_match(keyword.name(), other);
    const auto &status = keyword.getValueStatus();
    return status.size() == grid.getCartesianSize() &&
           std::all_of(status.begin(), status.end(),
                       [](const auto s) { return s == Opm::value::status::deck_value; });
  }

  const Opm::Deck &deck;
  const Opm::EclipseGrid &grid;
  const Opm::TableManager tables;
  std::optional<Opm::FieldPropsManager> manager;
};
} // namespace wgmg::internal
