#pragma once

namespace wgmg::internal
{
/// Throws InputError if so many cells, spread evenly over the ranks, cannot be numbered. The count
/// is a double so that a product of counts cannot wrap around.
void check_cell_count(double n_cells, int n_ranks = 1);
} // namespace wgmg::internal
