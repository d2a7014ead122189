#pragma once

#include <wgmg/solver/solver_plan.h>

#include "operators/reduced_data.h"

namespace wgmg::internal
{
/// The unknowns of the auxiliary space, and which of them each face and cell reads.
///
/// Where the value is zero, at a Dirichlet face, the index is `dirichlet`: one past the ghosts. A
/// hanging vertex has an unknown of its own, as the fine faces around it have theirs.
struct VertexNumbering
{
  /// Collective.
  VertexNumbering(const ReducedData &data, const SolverPlan &plan);

  IndexMap unknowns;
  Index dirichlet = 0;

  /// For each free face, ghosts too, the unknown at each corner of its frame.
  Array<Index> face_corners;

  /// For each vertex, the one unknown that all cells read there, or invalid_index if they differ.
  Array<Index> at_vertex;

  /// For hypercubes, the unknown of each cell's own component at each of its vertices.
  Array<Index> cell_corners;

  /// The vertex of each owned unknown.
  Array<Index> vertices;

  /// The unknowns of all ranks that the conforming space would not have.
  GlobalIndex n_split = 0;
};
} // namespace wgmg::internal
