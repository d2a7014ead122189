#include <wgmg/fe/dof_values.h>

#include "fe/make_cell_table.h"
#include "fe/solution_values.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_tools.h>

#include <map>

namespace wgmg
{
using namespace internal;

namespace
{
/// Evaluates polynomials of our frame of a cell or face at the nodes of deal.II's frame.
class SupportValues
{
public:
  SupportValues(const ReferenceCell &cell, const unsigned int degree)
      : cell(cell), basis(cell, degree), points(nodes(cell, degree)), values(points.size())
  {
  }

  /// `ours` are the vertices of the deal.II object `theirs` in our order.
  template <typename Iterator>
  const std::vector<double> &evaluate(const Iterator &theirs, const std::vector<Index> &ours,
                                      const double *coefficients)
  {
    std::vector<unsigned int> places;
    for (unsigned int v = 0; v < cell.n_vertices(); ++v)
      places.push_back(std::find(ours.begin(), ours.end(), theirs->vertex_index(v)) - ours.begin());
    const auto [entry, is_new] = tables.try_emplace(places);
    if (is_new) {
      std::vector<Position> moved(points.size(), Position{});
      for (std::size_t q = 0; q < points.size(); ++q)
        for (unsigned int v = 0; v < cell.n_vertices(); ++v)
          for (int d = 0; d < 3; ++d)
            moved[q][d] += cell.hat(v, points[q]) * cell.vertex(places[v])[d];
      entry->second = Table(basis.values(moved));
    }
    entry->second.apply(coefficients, values.data());
    return values;
  }

private:
  ReferenceCell cell;
  Polynomials basis;
  std::vector<Position> points;
  std::vector<double> values;
  std::map<std::vector<unsigned int>, Table> tables;
};
} // namespace

template <int dim>
Vector dof_values(const WeakSpace<dim> &space, const Solution &solution)
{
  Assert(&solution.space() == &space, dealii::ExcMessage("The solution is of another space."));
  const dealii::DoFHandler<dim> &dofs = space.dof_handler();
  const CellTable &table = space.table();
  const Element &element = space.element();
  const ReferenceCell &reference = element.cell;

  const dealii::IndexSet relevant = dealii::DoFTools::extract_locally_relevant_dofs(dofs);
  Vector result(dofs.locally_owned_dofs(), relevant, table.communicator().get());

  SupportValues cell_nodes(reference, element.degree);
  SupportValues face_nodes(reference.face(), element.face_degree);
  std::vector<dealii::types::global_dof_index> indices(element.size());
  std::vector<double> face_values(element.face_size);
  std::vector<Index> vertices(reference.n_vertices()), corners(reference.face().n_vertices());
  Index c = 0;
  for (const auto &cell : dofs.active_cell_iterators()) {
    if (!cell->is_locally_owned())
      continue;
    for (unsigned int v = 0; v < vertices.size(); ++v)
      vertices[v] = table.vertex(c, v);
    cell->get_dof_indices(indices);
    const std::vector<double> &inside =
        cell_nodes.evaluate(cell, vertices, &solution.values().cells[c * element.interior_size]);
    for (std::size_t i = 0; i < inside.size(); ++i)
      result(indices[element.boundary_size + i]) = inside[i];

    for (unsigned int v = 0; v < element.n_faces; ++v) {
      unsigned int side = v, theirs = v;
      if (reference.is_simplex()) {
        side =
            std::find(vertices.begin(), vertices.end(), cell->vertex_index(v)) - vertices.begin();
        theirs = dealii_face_opposite(dim, v);
      }
      for (unsigned int k = 0; k < corners.size(); ++k)
        corners[k] = vertices[reference.face_vertex(side, k)];
      read_side(solution, c, side, face_values.data());
      const auto face = cell->face(theirs);
      const std::vector<double> &on_face = face_nodes.evaluate(face, corners, face_values.data());
      for (unsigned int i = 0; i < on_face.size(); ++i)
        result(face->dof_index(i)) = on_face[i];
    }
    ++c;
  }
  result.zero_out_ghost_values();
  result.update_ghost_values();
  return result;
}

template Vector dof_values(const WeakSpace<2> &, const Solution &);
template Vector dof_values(const WeakSpace<3> &, const Solution &);
} // namespace wgmg
