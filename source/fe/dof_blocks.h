#pragma once

#include <wgmg/fe/weak_space.h>

#include "base/table.h"

#include <deal.II/base/types.h>

namespace wgmg::internal
{
/// The degrees of freedom that a DoFHandler has within a cell, or on one of its sides.
struct DoFBlock
{
  static constexpr unsigned int interior = ~0U;

  Index cell = 0;
  unsigned int side = interior;
  bool is_beside_coarser_cell = false;
  std::vector<dealii::types::global_dof_index> indices;

  /// From our coefficients, as the cell sees them, to the values at the support points, and back.
  const Table *to_nodal = nullptr, *to_modal = nullptr;
};

/// Visits the interior and then the sides of each of the rank's cells. A DoFHandler with another
/// triangulation or element than that of the space is an InputError.
template <int dim>
void for_each_dof_block(const WeakSpace<dim> &space, const dealii::DoFHandler<dim, dim> &dofs,
                        const std::function<void(const DoFBlock &)> &work);
} // namespace wgmg::internal
