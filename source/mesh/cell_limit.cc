#include "mesh/cell_limit.h"

#include "base/messages.h"

#include <wgmg/base/errors.h>

#include <deal.II/base/types.h>

#include <algorithm>
#include <limits>

namespace wgmg::internal
{
void check_cell_count(const double n_cells, const int n_ranks)
{
  // deal.II lists up to 12 edges for each cell of a rank, ghosts included, under 32-bit offsets.
  constexpr GlobalIndex most_on_a_rank = GlobalIndex(1) << 28;
  constexpr GlobalIndex most_in_all = std::numeric_limits<dealii::types::global_cell_index>::max();
  const GlobalIndex most = std::min(most_on_a_rank * n_ranks, most_in_all - 1);
  if (n_cells > double(most))
    throw InputError("the mesh would have " + to_text(n_cells) + " cells, but at most " +
                     with_commas(most) + " can be numbered.\n" +
                     "Lower Mesh/Subdivisions, Mesh/Initial refinements or Refinement/Cycles.");
}

void check_polytope_count(const double n_corners)
{
  if (n_corners > invalid_index / 2.0)
    throw InputError("the faces of the polytopes would have " + to_text(n_corners) +
                     " corners, which is more than can be numbered.\n"
                     "Lower Mesh/Subdivisions, Mesh/Initial refinements or Refinement/Cycles.");
}
} // namespace wgmg::internal
