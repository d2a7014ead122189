#pragma once

#include "fe/cell_table.h"

#include <deal.II/dofs/dof_handler.h>

namespace wgmg::internal
{
/// Copies the rank's own cells, in the order of their iterators. The DoFHandler decides which faces
/// hold unknowns and which rank owns them. Collective.
template <int dim>
CellTable make_cell_table(const dealii::DoFHandler<dim> &dof_handler, const Problem &problem);

/// deal.II's number of the face of a simplex that lies opposite its vertex `v`.
constexpr unsigned int dealii_face_opposite(const int dim, const unsigned int v)
{
  return dim == 2 ? (v + 1) % 3 : 3 - v;
}
} // namespace wgmg::internal
