#pragma once

#include "postprocess/continuous/continuous_space.h"

namespace wgmg::internal
{
/// The nodes on Dirichlet faces, and their values less Problem::mean_gradient times the position.
struct DirichletNodes
{
  /// Collective.
  DirichletNodes(const ContinuousSpace &space, const Problem &problem);

  std::vector<bool> is_fixed;
  NodeVector values;

  /// The most by which the faces around a node disagree about it.
  double jump = 0;
};
} // namespace wgmg::internal
