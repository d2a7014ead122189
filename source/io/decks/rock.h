#pragma once

#include "io/decks/deck.h"

#include <cmath>

// From the arrays of a deck to its active cells and permeabilities, in this order.

namespace wgmg::internal
{
/// Makes inactive the cells that ACTNUM names, and those without pores. Returns how many have no
/// pores and were active.
std::size_t remove_cells_without_pores(const DeckArrays &arrays, std::vector<bool> &is_active);

/// Makes inactive the cells whose pore volume is below the array MINPVV, and returns them.
std::vector<bool> remove_small_cells(const DeckArrays &arrays, double volume_unit,
                                     CornerPointGrid &grid);

/// With NTG applied. Throws InputError if an active cell has no valid value.
std::vector<TableColumn> permeabilities_of(const DeckArrays &arrays,
                                           const std::vector<bool> &is_active, Remarks &remarks);

/// Which cells of a column are joined, though something lies between them.
struct Pinch
{
  double threshold = -1;         ///< the thickness of the inactive cells between them, at most
  double largest_gap = HUGE_VAL; ///< likewise of empty space
  std::vector<bool> small = {};  ///< cells whose thickness does not count
  std::vector<bool> joined = {}; ///< cells that are joined to the next active one in any case
  bool is_in_series = false;     ///< whether the cells between them resist with their own PERMZ
  bool takes_least = false;      ///< whether the least MULTZ among them holds
};

/// A mesh has no connections but faces. So the cells between two joined ones become active, with
/// the rock of the lower one, and gaps are closed. Cells that are thicker than the threshold must
/// add no flow along the layers and no resistance across them, and become Multipliers::shafts.
void apply_pinch(const Pinch &pinch, Deck &deck, Remarks &remarks);

void clear_inactive_cells(Deck &deck);
} // namespace wgmg::internal
