#pragma once

#include "operators/reduced_data.h"

namespace wgmg::internal
{
/// The connected components of the mesh, through the faces of all ranks.
struct Pieces
{
  /// Collective.
  explicit Pieces(const CellTable &table);

  std::vector<Position> vertices; ///< one of each piece, on all ranks
  Array<Index> of_face;           ///< for each face of the table

  /// For each piece, whether it has a Dirichlet face, an added term or a reaction. Collective.
  std::vector<bool> anchored(const ReducedData &data) const;
};
} // namespace wgmg::internal
