#pragma once

#include <limits>

namespace wgmg::internal
{
/// Rounding would deform the children of a cell that is shorter than this share of its distance
/// from the origin.
inline constexpr double finest_resolution = 1024 * std::numeric_limits<double>::epsilon();

/// Throws InputError if so many cells, spread evenly over the ranks, cannot be numbered. The count
/// is a double so that a product of counts cannot wrap around.
void check_cell_count(double n_cells, int n_ranks = 1);

/// The same for polytopes whose sides have so many vertices in all. Each rank holds all of them.
void check_polytope_count(double n_corners);
} // namespace wgmg::internal
