#include <wgmg/solver/dof_preconditioner.h>

#include <wgmg/base/errors.h>
#include <wgmg/solver/system_preconditioner.h>

#include "base/messages.h"
#include "fe/cell_table.h"
#include "fe/dof_blocks.h"
#include "fe/element.h"

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe.h>

namespace wgmg
{
using namespace internal;

template <int dim>
struct DoFPreconditioner<dim>::Parts
{
  Parts(const dealii::DoFHandler<dim> &dofs, const Problem &problem, const SolverSettings &settings)
      : space(dofs.get_triangulation(), problem,
              {dofs.get_fe().degree, GradientSpace::raviart_thomas, std::nullopt}),
        system(space, SystemKind::full), preconditioner(system, settings),
        n_face_values(space.table().free_faces.n_local() * space.element().face_size),
        local(n_face_values + space.table().n_cells * space.element().interior_size)
  {
    system.initialize_dof_vector(x);
    system.initialize_dof_vector(b);
  }

  /// Appends the row of T for one support point of a block.
  void add_row(const DoFBlock &block, const std::size_t point, const Index row)
  {
    const Element &element = space.element();
    for (auto mode = block.to_nodal->begin(point); mode != block.to_nodal->end(point); ++mode)
      if (block.side == DoFBlock::interior)
        transfer.push_back(
            {row, Index(n_face_values + block.cell * element.interior_size + mode->column),
             mode->value});
      else
        space.table().for_each_face(block.cell, block.side, [&](const Index face, FaceLink link) {
          const Table &turn = element.links[link.code];
          for (auto entry = turn.begin(mode->column); entry != turn.end(mode->column); ++entry)
            transfer.push_back(
                {row, Index(face * element.face_size + entry->column), mode->value * entry->value});
        });
  }

  struct Entry
  {
    Index row, column;
    double value;
  };

  const WeakSpace<dim> space;
  const LinearSystem system;
  const SystemPreconditioner preconditioner;
  const std::size_t n_face_values;

  std::vector<double> local;            ///< the free faces with their ghosts, and then the cells
  std::vector<Entry> transfer;          ///< T, from `local` to the rank's own degrees of freedom
  std::vector<double> inverse_diagonal; ///< of the constrained rows, and zero in all others
  Vector x, b;
};

template <int dim>
void DoFPreconditioner<dim>::build(const dealii::DoFHandler<dim, dim> &dofs, const Problem &problem,
                                   const SolverSettings &settings, const std::size_t n_rows,
                                   const MatrixEntry &entry)
{
  if (dofs.get_fe_collection().size() == 0 || n_rows != dofs.n_dofs())
    throw InputError("the matrix needs one row for each degree of freedom of the DoFHandler.");
  parts = std::make_shared<Parts>(dofs, problem, settings);
  const CellTable &table = parts->space.table();
  const dealii::IndexSet &owned = dofs.locally_owned_dofs();
  parts->inverse_diagonal.assign(owned.n_elements(), 0.0);
  std::vector<bool> is_done(owned.n_elements(), false);

  const auto check = [&](const DoFBlock &block, const bool is_fixed,
                         const bool is_fixed_in_matrix) {
    if (is_fixed == is_fixed_in_matrix)
      return;
    const std::string face = "the face at " + to_text(table.centre(block.cell, block.side), dim);
    if (block.is_beside_coarser_cell)
      throw InputError(face + " hangs, but the matrix does not constrain it.\nAssemble with the "
                              "constraints of DoFTools::make_hanging_node_constraints().");
    throw InputError(
        face +
        (is_fixed
             ? " has a Dirichlet condition in the Problem, but the matrix couples it to other "
               "unknowns."
             : " is constrained in the matrix, but has no Dirichlet condition in the Problem.") +
        "\nApply the boundary values to the matrix first, and give the Problem the same Dirichlet "
        "faces.");
  };

  // A free face is coupled to its cell. Iterators would show the whole row, but those of Trilinos
  // matrices clear an array as long as the matrix is wide for each row.
  std::vector<dealii::types::global_dof_index> in_cell;
  const auto is_constrained = [&](const dealii::types::global_dof_index row) {
    return std::all_of(in_cell.begin(), in_cell.end(),
                       [&](const auto column) { return entry(row, column) == 0; });
  };
  table.communicator().together([&] {
    for_each_dof_block(parts->space, dofs, [&](const DoFBlock &block) {
      if (block.side == DoFBlock::interior)
        in_cell = block.indices;
      for (std::size_t i = 0; i < block.indices.size(); ++i) {
        if (!owned.is_element(block.indices[i]))
          continue;
        const Index row = owned.index_within_set(block.indices[i]);
        if (is_done[row])
          continue;
        is_done[row] = true;
        if (block.side != DoFBlock::interior) {
          const Index face = table.face(block.cell, block.side);
          const bool is_fixed =
              block.is_beside_coarser_cell || (face < table.n_faces && table.is_dirichlet(face));
          check(block, is_fixed, is_constrained(block.indices[i]));
          if (is_fixed) {
            const double diagonal = entry(block.indices[i], block.indices[i]);
            if (!(diagonal > 0))
              throw InputError("the constrained row " + std::to_string(block.indices[i]) +
                               " of the matrix needs a positive diagonal entry.");
            parts->inverse_diagonal[row] = 1 / diagonal;
            continue;
          }
        }
        parts->add_row(block, i, row);
      }
    });
  });
}

template <int dim>
void DoFPreconditioner<dim>::apply(std::vector<double> &values) const
{
  if (values.size() != parts->inverse_diagonal.size())
    throw std::invalid_argument("DoFPreconditioner needs vectors that hold the rank's own degrees "
                                "of freedom, without ghosts.");
  const IndexMap &faces = parts->space.table().free_faces;
  const std::size_t n = parts->space.element().face_size, n_owned = faces.n_owned() * n;
  std::vector<double> &local = parts->local;
  const auto cells = local.begin() + parts->n_face_values;

  std::fill(local.begin(), local.end(), 0.0);
  for (const auto &entry : parts->transfer)
    local[entry.column] += entry.value * values[entry.row];
  faces.add_to_owners(local.data(), n);
  std::copy(cells, local.end(), std::copy_n(local.begin(), n_owned, parts->b.begin()));

  parts->preconditioner.vmult(parts->x, parts->b);

  std::copy_n(parts->x.begin(), n_owned, local.begin());
  std::copy(parts->x.begin() + n_owned, parts->x.end(), cells);
  faces.update_ghosts(local.data(), n);
  for (std::size_t row = 0; row < values.size(); ++row)
    values[row] *= parts->inverse_diagonal[row];
  for (const auto &entry : parts->transfer)
    values[entry.row] += entry.value * local[entry.column];
}

template class DoFPreconditioner<2>;
template class DoFPreconditioner<3>;
} // namespace wgmg
