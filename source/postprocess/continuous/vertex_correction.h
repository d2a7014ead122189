#pragma once

#include "postprocess/continuous/distance.h"
#include "solver/matrix_solver.h"

namespace wgmg::internal
{
/// The coarse level for the stiffness matrix of a Distance: one multigrid cycle in P1 or Q1.
class VertexCorrection
{
public:
  /// Collective.
  VertexCorrection(const Distance &distance, const std::vector<bool> &is_fixed);

  /// Adds the correction for a residual to the owned entries of `update`. Collective.
  void add(const NodeVector &residual, NodeVector &update) const;

private:
  void number_vertices(const std::vector<bool> &is_fixed);
  void assemble();

  const Distance &distance;
  const ContinuousSpace &space;
  const unsigned int n_vertices;
  Table hats; ///< their values at the nodes
  IndexMap map;
  Array<Index> cell_vertices; ///< a fixed one is one past the ghosts
  SparseMatrix matrix;
  std::unique_ptr<MatrixSolver> cycle;
};
} // namespace wgmg::internal
