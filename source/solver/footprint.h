#pragma once

#include <wgmg/solver/solver_plan.h>

namespace wgmg::internal
{
/// What the memory of a preconditioner depends on, for a cell of the mesh.
struct Footprint
{
  int dim;
  double vertices; ///< of the mesh, for each cell
  double unknowns; ///< on the faces of one cell
  double fill;     ///< the entries of a factorization, for each entry of its matrix
  bool has_several_ranks;
};

// The bytes for each cell that these parts of a plan keep, fitted to measured peaks. For `auto`
// they are those of the cheapest usual choice.

double smoother_bytes(const SolverPlan &plan, const Footprint &cell);
double auxiliary_bytes(const SolverPlan &plan, const Footprint &cell);
} // namespace wgmg::internal
