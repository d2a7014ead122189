#pragma once

#include <wgmg/mesh/coarse_mesh.h>

#include "base/lists.h"
#include "mesh/curved/curved_cell.h"

#include <map>

namespace wgmg::internal
{
/// The cells of a coarse mesh that its patches bend, while they are being fitted.
class CurvedMesh
{
public:
  CurvedMesh(const CoarseMesh &mesh, std::vector<Patch> patches);

  /// Gives a displacement to all cells around the edge or face of these vertices.
  void share(const std::vector<Index> &corners, const std::shared_ptr<Displacement> &displacement);

  const CoarseMesh &mesh;
  const ReferenceCell reference;
  std::map<Index, CurvedCell> cells; ///< by their number in the mesh

private:
  /// Calls `visit(cell, entity)` for the cells around an edge or face.
  template <typename Visit>
  void for_each_cell_at(const std::vector<Index> &corners, const Visit &visit);

  Lists cells_at; ///< each vertex
};

/// Where a boundary curves too far into a cell, bends the inner edges out of its way. Where that is
/// not enough, flattens the boundary. Returns the centres of the cells that were flattened.
std::vector<Position> untangle(CurvedMesh &curved);
} // namespace wgmg::internal
