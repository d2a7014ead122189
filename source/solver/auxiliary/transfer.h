#pragma once

#include "fe/element.h"
#include "solver/auxiliary/vertex_numbering.h"

namespace wgmg::internal
{
/// The prolongation P from the auxiliary unknowns to the owned free faces, which projects the
/// function with the given corner values onto each face, and its transpose.
class Transfer
{
public:
  Transfer(const CellTable &table, const Element &element, const VertexNumbering &numbering);

  /// faces += P vertices. Collective.
  void add_prolongation(double *faces, const double *vertices) const;

  /// vertices = P^T faces. Collective.
  void restrict_to(double *vertices, const double *faces) const;

private:
  template <typename Work>
  void with_sizes(const Work &work) const;

  const VertexNumbering &numbering;
  const Matrix &weights;
  const std::size_t n_faces;

  /// The owned unknowns, the ghosts and the ground.
  mutable Array<double> local;
  mutable GhostExchange exchange;
};
} // namespace wgmg::internal
