#pragma once

#include "solver/auxiliary/auxiliary_data.h"

namespace wgmg::internal
{
/// A prolongation to the rank's owned faces. Each face reads some auxiliary unknowns, and has for
/// each of them a weight for each of its own unknowns.
struct FaceProlongation
{
  IndexMap unknowns; ///< not yet connected
  Array<std::size_t> start = {0};
  Array<Index> columns;
  Array<double> weights;
};

/// Appends the rows of the ghost faces, which have `size` unknowns each, and connects. Collective.
void fetch_ghost_rows(const IndexMap &faces, std::size_t size, FaceProlongation &p);

/// The space of any prolongation P, with the matrix P^T A P. `added` may hold more to add to that:
/// rows for all the local `unknowns` that the prolongation had. Collective.
AuxiliaryData make_galerkin_space(const ReducedOperator &system, FaceProlongation prolongation,
                                  const SparseMatrix &added = {});

/// The space of the vertices of polytopes, which gives each face the linear function that fits its
/// vertices best. It sets `added` for make_galerkin_space(), unless that is null. Collective.
FaceProlongation vertex_fit(const ReducedOperator &system, SparseMatrix *added);
} // namespace wgmg::internal
