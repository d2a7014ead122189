#include <wgmg/fe/dof_values.h>

#include "fe/dof_blocks.h"
#include "fe/solution_values.h"

#include <deal.II/dofs/dof_tools.h>

namespace wgmg
{
using namespace internal;

template <int dim>
Vector dof_values(const WeakSpace<dim> &space, const Solution &solution)
{
  Assert(&solution.space().table() == &space.table(),
         dealii::ExcMessage("The solution is of another space."));
  const dealii::DoFHandler<dim> &dofs = space.dof_handler();
  const Element &element = space.element();
  const dealii::IndexSet relevant = dealii::DoFTools::extract_locally_relevant_dofs(dofs);
  Vector result(dofs.locally_owned_dofs(), relevant, space.table().communicator().get());

  std::vector<double> on_side(element.face_size), nodal;
  for_each_dof_block(space, dofs, [&](const DoFBlock &block) {
    const double *modal = &solution.values().cells[block.cell * element.interior_size];
    if (block.side != DoFBlock::interior) {
      read_side(solution, block.cell, block.side, on_side.data());
      modal = on_side.data();
    }
    nodal.resize(block.indices.size());
    block.to_nodal->apply(modal, nodal.data());
    for (std::size_t i = 0; i < nodal.size(); ++i)
      result(block.indices[i]) = nodal[i];
  });
  result.zero_out_ghost_values();
  result.update_ghost_values();
  return result;
}

template Vector dof_values(const WeakSpace<2> &, const Solution &);
template Vector dof_values(const WeakSpace<3> &, const Solution &);
} // namespace wgmg
