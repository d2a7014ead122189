#pragma once

#include "io/decks/keyword.h"
#include "mesh/corner_point/grid.h"

#include <map>
#include <set>

namespace wgmg::internal
{
/// The arrays of a deck that have a value for each cell, after its edits.
///
/// OPM's FieldProps would not serve: it computes in SI units, where a permeability from a porosity
/// is off by 1e15, it does not edit DX and its kin, and it forgets the inactive cells.
class DeckArrays
{
public:
  using Values = std::vector<double>; ///< not a number where the deck gives none

  explicit DeckArrays(const CornerPointGrid::Size &size);

  /// Takes the values of an array, or carries out a BOX or an edit. Returns whether the keyword is
  /// one of these. Throws InputError.
  bool apply(Keyword &keyword);

  /// Comes after the last keyword.
  void finish();

  /// Null if the deck does not mention it.
  const Values *find(const std::string &name) const;

  /// The cells of a record that has I1, I2, J1, J2, K1 and K2 from an item on.
  std::vector<Index> cells_in(const Keyword &keyword, const Keyword::Record &record,
                              std::size_t first) const;

  const CornerPointGrid::Size size;

  /// TRANX and its kin hold factors, since only the mesh has transmissibilities.
  std::map<std::string, Values> arrays;

  std::set<std::string> not_applied; ///< the arrays with an edit that could not be carried out

private:
  Values &operator[](const std::string &name);
  void assign(Keyword &keyword);
  /// Gives the cells that have no value that of a cell above, if the array allows it.
  void fill_downwards(const std::string &name, const std::vector<Index> &cells);
  void edit(const Keyword &keyword, const std::string &name, const std::string &operation,
            const std::vector<Index> &cells, const std::string &source, double a, double b = 0);
  std::vector<Index> cells_of_region(const Keyword &keyword, const Keyword::Item &number,
                                     const Keyword::Item &set);

  const std::size_t n_cells;
  std::vector<Index> all, box;
  std::string default_regions = "FLUXNUM";
  bool is_in_edit = false;
};

/// MULTNUM, FLUXNUM or OPERNUM for their first letter, and other names as they are.
std::string region_array(const std::string &name);
} // namespace wgmg::internal
