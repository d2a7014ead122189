#pragma once

#include "operators/cell_loop.h"
#include "operators/robin_terms.h"

namespace wgmg::internal
{
/// All that a ReducedOperator stores. Making it takes no communication.
struct ReducedData
{
  explicit ReducedData(const WeakSpaceBase &space)
      : space(space), matrices(space), loop(space, matrices), robin(space)
  {
  }

  const WeakSpaceBase &space;
  const CellMatrices matrices;
  const CellLoop loop;
  RobinTerms robin;
  std::size_t n_pieces = 1; ///< of the mesh

  /// The rank's free unknowns on faces and in cells.
  std::size_t n_face_values() const
  {
    return space.table().free_faces.n_owned() * space.element().face_size;
  }
  std::size_t n_cell_values() const
  {
    return space.table().n_cells * space.element().interior_size;
  }
};
} // namespace wgmg::internal
