#pragma once

#include "operators/added_terms.h"
#include "operators/cell_loop.h"
#include "operators/reaction.h"

namespace wgmg::internal
{
struct Survey;

/// All that a ReducedOperator stores. Making it takes no communication.
struct ReducedData
{
  explicit ReducedData(const WeakSpaceBase &space)
      : space(space), matrices(space), loop(space, matrices), added_terms(robin_terms(space))
  {
    if (has_reaction(space.problem()))
      reaction.emplace(space, matrices);
  }

  const WeakSpaceBase &space;
  const CellMatrices matrices;
  const CellLoop loop;
  std::vector<AddedTerm> added_terms;
  std::optional<Reaction> reaction;
  mutable std::array<Array<double>, 3> reaction_work;
  std::size_t n_pieces = 1;                     ///< of the mesh
  mutable std::shared_ptr<const Survey> survey; ///< kept for the solver, by survey_of()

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
