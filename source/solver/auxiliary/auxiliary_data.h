#pragma once

#include <wgmg/solver/solver_plan.h>

#include "base/sparse_matrix.h"

namespace wgmg::internal
{
/// The prolongation P from the owned auxiliary unknowns to the owned free faces, and its transpose.
class Transfer
{
public:
  virtual ~Transfer() = default;

  /// faces += P auxiliary. Collective.
  virtual void add_prolongation(double *faces, const double *auxiliary) const = 0;

  /// auxiliary = P^T faces. Collective.
  virtual void restrict_to(double *auxiliary, const double *faces) const = 0;
};

/// All that a preconditioner knows of an auxiliary space.
struct AuxiliaryData
{
  const ReducedOperator *system = nullptr;
  AuxiliarySpaceKind kind = AuxiliarySpaceKind::split;
  std::unique_ptr<const Transfer> transfer;
  SparseMatrix matrix;

  // Of a space on vertices: the vertex of each owned unknown, and how many unknowns of all ranks
  // the conforming space would not have.
  Array<Index> vertices;
  GlobalIndex n_split = 0;
};

/// The conforming or the split space, as the plan says. Collective.
AuxiliaryData make_vertex_space(const ReducedOperator &system, const SolverPlan &plan);

/// The system itself, assembled, if a face has one unknown. Collective.
AuxiliaryData make_face_space(const ReducedOperator &system);
} // namespace wgmg::internal
