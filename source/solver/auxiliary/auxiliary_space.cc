#include <wgmg/solver/auxiliary_space.h>

#include "base/vectors.h"
#include "solver/auxiliary/auxiliary_data.h"

namespace wgmg
{
using namespace internal;

AuxiliarySpace::AuxiliarySpace(const ReducedOperator &matrix, const AuxiliarySpaceKind kind)
    : stored(std::make_unique<AuxiliaryData>(matrix.data(), kind == AuxiliarySpaceKind::split,
                                             matrix.is_singular())),
      partitioner(make_partitioner(stored->table.communicator(), stored->matrix.n_rows()))
{
}

AuxiliarySpace::~AuxiliarySpace() = default;

GlobalIndex AuxiliarySpace::n_unknowns() const
{
  return stored->numbering.unknowns.n_global();
}

GlobalIndex AuxiliarySpace::n_split_unknowns() const
{
  return stored->numbering.n_split;
}

void AuxiliarySpace::initialize_dof_vector(Vector &vector) const
{
  vector.reinit(partitioner);
}

void AuxiliarySpace::vmult(Vector &dst, const Vector &src) const
{
  const SparseMatrix &matrix = stored->matrix;
  Array<double> local(matrix.indices.n_local());
  std::copy(src.begin(), src.end(), local.begin());
  matrix.indices.update_ghosts(local.data());
  for (Index i = 0; i < matrix.n_rows(); ++i)
    dst.local_element(i) = matrix.row_times(i, local.data());
}

void AuxiliarySpace::prolongate_and_add(Vector &faces, const Vector &vertices) const
{
  stored->transfer.add_prolongation(faces.begin(), vertices.begin());
}

void AuxiliarySpace::restrict_to(Vector &vertices, const Vector &faces) const
{
  stored->transfer.restrict_to(vertices.begin(), faces.begin());
}

AuxiliaryCorrection::AuxiliaryCorrection(const AuxiliarySpace &space, const Operator &solver)
    : space(space), solver(solver)
{
  space.initialize_dof_vector(restricted);
  space.initialize_dof_vector(solved);
}

void AuxiliaryCorrection::add(Vector &x, const Vector &residual) const
{
  space.restrict_to(restricted, residual);
  solver.vmult(solved, restricted);
  space.prolongate_and_add(x, solved);
}
} // namespace wgmg
