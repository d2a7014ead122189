#include "io/decks/rock.h"

#include "base/messages.h"
#include "io/input/text.h"

#include <algorithm>

namespace wgmg::internal
{
namespace
{
/// The pore volume of a cell is its PORV, or else its volume times a share.
class Pores
{
public:
  explicit Pores(const DeckArrays &arrays)
      : given(arrays.find("PORV")), factors{arrays.find("PORO"), arrays.find("NTG"),
                                            arrays.find("MULTPV")}
  {
  }

  /// Not a number if the deck does not tell.
  double of(const std::size_t cell, const double volume) const
  {
    const auto factor = [&](const int i) {
      return factors[i] != nullptr ? (*factors[i])[cell] : 1;
    };
    if (given != nullptr && !std::isnan((*given)[cell]))
      return (*given)[cell] * factor(2);
    const double share = factor(0) * factor(1) * factor(2);
    return factors[0] != nullptr || share <= 0 ? share * volume : NAN;
  }

private:
  const std::vector<double> *given;
  std::array<const std::vector<double> *, 3> factors;
};

class PinchApplier
{
public:
  PinchApplier(const Pinch &pinch, Deck &deck)
      : pinch(pinch), grid(deck.grid), columns(deck.table.columns), factors(deck.multipliers),
        layer(grid.n_columns())
  {
  }

  /// For two active cells of a column with none between them.
  void look_at(const std::size_t upper, const std::size_t lower)
  {
    double solid = 0, counting = 0;
    bool conducts = true;
    for (std::size_t cell = upper + layer; cell < lower; cell += layer) {
      solid += grid.thickness(cell);
      counting += pinch.small.empty() || !pinch.small[cell] ? grid.thickness(cell) : 0;
      conducts = conducts && (!pinch.is_in_series || columns.empty() || grid.thickness(cell) == 0 ||
                              columns.back().values[cell] > 0);
    }
    const double empty = grid.gap(upper, lower) - solid;
    const bool has_gap = empty > 1e-7 * (grid.thickness(upper) + grid.thickness(lower));
    if (!(counting <= pinch.threshold && empty <= pinch.largest_gap && conducts) &&
        (pinch.joined.empty() || !pinch.joined[upper])) {
      n_open_gaps += has_gap && solid == 0 ? 1 : 0;
      return;
    }
    if (std::vector<double> &below = factors.of_sides[5]; pinch.takes_least && !below.empty())
      for (std::size_t cell = upper + layer; cell < lower; cell += layer)
        below[upper] = std::min(below[upper], below[cell]);
    if (solid == 0 && !has_gap)
      return;
    ++n_joined;
    n_wide_gaps += empty > std::max(pinch.threshold, 0.01 * grid.thickness(lower)) ? 1 : 0;
    for (std::size_t cell = upper + layer, above = upper; cell <= lower; cell += layer) {
      if (cell < lower && grid.thickness(cell) > 0)
        fill(cell, lower, solid > pinch.threshold);
      // A cell of no thickness follows the one above.
      for (std::size_t v = grid.thickness(cell) > 0 ? 4 : 8; v-- > 0;)
        grid.depths[8 * cell + v] = grid.depths[8 * above + 4 + v % 4];
      above = cell;
    }
  }

  std::size_t n_joined = 0, n_open_gaps = 0, n_wide_gaps = 0;

private:
  void fill(const std::size_t cell, const std::size_t lower, const bool is_shaft)
  {
    constexpr double shaft_factor = 100; // leaves a hundredth of the resistance of rock
    grid.is_active[cell] = true;
    if (is_shaft) {
      factors.shafts.resize(grid.n_cells());
      factors.shafts[cell] = true;
    }
    if (is_shaft || pinch.is_in_series)
      complete_axes(columns);
    for (TableColumn &column : columns)
      if (column.axis < 2 || !pinch.is_in_series)
        column.values[cell] =
            column.values[lower] * (is_shaft && column.axis == 2 ? shaft_factor : 1);
    for (std::size_t side = 0; side < 6; ++side)
      if (std::vector<double> &values = factors.of_sides[side]; !values.empty())
        values[cell] = side < 4 ? values[lower] : side == 4 ? std::exchange(values[lower], 1) : 1;
    for (std::size_t axis = 0; axis < 3; ++axis)
      if (std::vector<double> &values = factors.of_neighbours[axis]; !values.empty())
        values[cell] = axis < 2 ? values[lower] : 1;
    for (auto &[name, regions] : factors.regions)
      regions.numbers[cell] = regions.numbers[lower];
  }

  const Pinch &pinch;
  CornerPointGrid &grid;
  std::vector<TableColumn> &columns;
  Multipliers &factors;
  const std::size_t layer;
};
} // namespace

std::size_t remove_cells_without_pores(const DeckArrays &arrays, std::vector<bool> &is_active)
{
  const std::vector<double> *flags = arrays.find("ACTNUM");
  const Pores pores(arrays);
  std::size_t count = 0;
  for (std::size_t cell = 0; cell < is_active.size(); ++cell)
    if (flags != nullptr && (*flags)[cell] <= 0)
      is_active[cell] = false;
    else if (is_active[cell] && pores.of(cell, 1) <= 0) {
      is_active[cell] = false;
      ++count;
    }
  return count;
}

std::vector<bool> remove_small_cells(const DeckArrays &arrays, const double volume_unit,
                                     CornerPointGrid &grid)
{
  const std::vector<double> *least = arrays.find("MINPVV");
  const Pores pores(arrays);
  std::vector<bool> is_small(grid.n_cells());
  for (std::size_t cell = 0; least != nullptr && cell < grid.n_cells(); ++cell)
    if (grid.is_active[cell] && pores.of(cell, std::abs(signed_volume(grid.corners(cell))) /
                                                   volume_unit) < (*least)[cell]) {
      is_small[cell] = true;
      grid.is_active[cell] = false;
    }
  return is_small;
}

std::vector<TableColumn> permeabilities_of(const DeckArrays &arrays,
                                           const std::vector<bool> &is_active, Remarks &remarks)
{
  std::vector<TableColumn> columns;
  for (int axis = 0; axis < 3; ++axis)
    if (const std::string name = std::string("PERM") + "XYZ"[axis]; arrays.find(name) != nullptr) {
      std::vector<double> &values =
          columns.emplace_back(TableColumn{axis, *arrays.find(name)}).values;
      for (std::size_t cell = 0; cell < values.size(); ++cell)
        if (const double value = values[cell]; is_active[cell] && !(value >= 0 && value < HUGE_VAL))
          throw InputError(name + " of cell " + cell_name(arrays.size, cell) +
                           (std::isnan(value)
                                ? " has no value.\nGive one to each active cell, such as 20*1.5."
                                : ", " + to_text(value) + "," + fault_of_value(value)));
    }

  const std::vector<double> *net = arrays.find("NTG");
  const auto is_one = [](const double share) { return share == 1; };
  if (columns.empty() || net == nullptr || std::all_of(net->begin(), net->end(), is_one))
    return columns;
  if (columns.size() == 1)
    complete_axes(columns);
  for (TableColumn &column : columns)
    for (std::size_t cell = 0; cell < net->size() && column.axis < 2; ++cell)
      column.values[cell] *= std::max(0.0, (*net)[cell]);
  remarks.push_back(note("NTG multiplies the permeabilities along I and J."));
  return columns;
}

void apply_pinch(const Pinch &pinch, Deck &deck, Remarks &remarks)
{
  const CornerPointGrid &grid = deck.grid;
  PinchApplier applier(pinch, deck);
  std::vector<Index> last(grid.n_columns(), invalid_index);
  for (Index cell = 0; cell < grid.n_cells(); ++cell)
    if (grid.is_active[cell] && grid.thickness(cell) > 0)
      if (const Index upper = std::exchange(last[cell % last.size()], cell); upper != invalid_index)
        applier.look_at(upper, cell);
  if (applier.n_joined > 0)
    remarks.push_back(note("PINCH joins " + counted(applier.n_joined, "pair") +
                           " of cells across inactive ones or gaps."));
  if (applier.n_wide_gaps > 0)
    remarks.push_back(warning(
        "to join cells across " + counted(applier.n_wide_gaps, "wide gap") +
        ", the lower one is stretched, which adds to the flow along the layers. To leave such gaps "
        "open, give PINCH the largest as its third item."));
  if (applier.n_open_gaps > 0)
    remarks.push_back(note("nothing flows across the gaps below " +
                           counted(applier.n_open_gaps, "cell") + ". PINCH can close them."));
}

void clear_inactive_cells(Deck &deck)
{
  for (TableColumn &column : deck.table.columns)
    for (std::size_t cell = 0; cell < column.values.size(); ++cell)
      if (!deck.grid.is_active[cell])
        column.values[cell] = 0;
}
} // namespace wgmg::internal
