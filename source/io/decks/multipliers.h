#pragma once

#include "io/decks/deck_arrays.h"

namespace wgmg::internal
{
/// The factors of a deck on the transmissibilities between its cells. An empty array has ones.
struct Multipliers
{
  /// A record of MULTREGT.
  struct Rule
  {
    template <typename Archive>
    void serialize(Archive &archive, const unsigned int /*version*/)
    {
      archive &from &to &factor &axes &for_neighbours &for_others;
    }

    int from = 0, to = 0; ///< below 1 for all regions
    double factor = 1;
    std::array<bool, 3> axes = {};
    bool for_neighbours = true, for_others = true;
  };

  struct Regions
  {
    template <typename Archive>
    void serialize(Archive &archive, const unsigned int /*version*/)
    {
      archive &numbers &rules;
    }

    std::vector<int> numbers;
    std::vector<Rule> rules; ///< the last one that fits a face holds
  };

  /// Takes MULTX and its kin, and the factors on TRANX and its kin. Throws InputError.
  void take_arrays(const DeckArrays &arrays);

  /// Carries out FAULTS with MULTFLT, MULTREGT, EDITNNC and NONNC. Throws InputError.
  void take_keywords(const std::vector<Keyword> &keywords, const DeckArrays &arrays);

  bool are_all_one() const;

  /// The factor between two cells that meet, of which `first` has the lower index on the axis.
  double between(const CornerPointGrid &grid, Index first, Index second, unsigned int axis) const;

  bool is_shaft(const Index cell) const { return !shafts.empty() && shafts[cell]; }

  template <typename Archive>
  void serialize(Archive &archive, const unsigned int /*version*/)
  {
    archive &of_sides &of_neighbours &of_pairs &regions &joins_only_neighbours &shafts;
  }

  /// For the lower and the upper side on I, then on J and K, with all their faces.
  std::array<std::vector<double>, 6> of_sides;
  /// For the face toward the next cell on each axis, and not those across a fault.
  std::array<std::vector<double>, 3> of_neighbours;
  std::map<std::pair<Index, Index>, double> of_pairs; ///< the lower number first
  std::map<std::string, Regions> regions;
  bool joins_only_neighbours = false;

  /// The cells that only carry the flow from the one above to the one below. See apply_pinch().
  std::vector<bool> shafts;
};
} // namespace wgmg::internal
