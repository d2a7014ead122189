#include "fe/dof_blocks.h"

#include <wgmg/base/errors.h>

#include "fe/element.h"
#include "fe/make_cell_table.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe.h>

#include <map>

namespace wgmg::internal
{
namespace
{
/// Relates polynomials in our frame of a cell or face to the nodes of deal.II's frame.
class SupportValues
{
public:
  SupportValues(const ReferenceCell &cell, const unsigned int degree)
      : cell(cell), basis(cell, degree), points(nodes(cell, degree))
  {
  }

  /// `ours` are the vertices of the deal.II object `theirs` in our order.
  template <typename Iterator>
  void set_tables(const Iterator &theirs, const std::vector<Index> &ours, DoFBlock &block)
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
      const Matrix values = basis.values(moved);
      entry->second = {Table(values), Table(inverse(values))};
    }
    block.to_nodal = &entry->second.first;
    block.to_modal = &entry->second.second;
  }

private:
  ReferenceCell cell;
  Polynomials basis;
  std::vector<Position> points;
  std::map<std::vector<unsigned int>, std::pair<Table, Table>> tables;
};
} // namespace

template <int dim>
void for_each_dof_block(const WeakSpace<dim> &space, const dealii::DoFHandler<dim, dim> &dofs,
                        const std::function<void(const DoFBlock &)> &work)
{
  if (&dofs.get_triangulation() != &space.dof_handler().get_triangulation())
    throw InputError("the DoFHandler is on another triangulation than the weak space.");
  const std::string wanted = space.dof_handler().get_fe().get_name();
  if (dofs.get_fe_collection().size() != 1 || dofs.get_fe().get_name() != wanted)
    throw InputError("the DoFHandler must have the element " + wanted + " on all cells.");

  const CellTable &table = space.table();
  const Element &element = space.element();
  const ReferenceCell &reference = element.cell;
  SupportValues cell_nodes(reference, element.degree);
  SupportValues face_nodes(reference.face(), element.face_degree);
  std::vector<Index> vertices(reference.n_vertices()), corners(reference.face().n_vertices());
  DoFBlock inside, on_side;
  inside.indices.resize(element.interior_size);
  on_side.indices.resize(element.face_size);
  for (const auto &cell : dofs.active_cell_iterators()) {
    if (!cell->is_locally_owned())
      continue;
    for (unsigned int v = 0; v < vertices.size(); ++v)
      vertices[v] = table.vertex(inside.cell, v);
    for (unsigned int i = 0; i < element.interior_size; ++i)
      inside.indices[i] = cell->dof_index(i);
    cell_nodes.set_tables(cell, vertices, inside);
    work(inside);

    for (unsigned int v = 0; v < element.n_faces; ++v) {
      unsigned int theirs = on_side.side = v;
      if (reference.is_simplex()) {
        on_side.side =
            std::find(vertices.begin(), vertices.end(), cell->vertex_index(v)) - vertices.begin();
        theirs = dealii_face_opposite(dim, v);
      }
      for (unsigned int k = 0; k < corners.size(); ++k)
        corners[k] = vertices[reference.face_vertex(on_side.side, k)];
      const auto face = cell->face(theirs);
      for (unsigned int i = 0; i < element.face_size; ++i)
        on_side.indices[i] = face->dof_index(i);
      on_side.is_beside_coarser_cell =
          !reference.is_simplex() && !face->at_boundary() && cell->neighbor_is_coarser(theirs);
      face_nodes.set_tables(face, corners, on_side);
      work(on_side);
    }
    on_side.cell = ++inside.cell;
  }
}

template void for_each_dof_block(const WeakSpace<2> &, const dealii::DoFHandler<2> &,
                                 const std::function<void(const DoFBlock &)> &);
template void for_each_dof_block(const WeakSpace<3> &, const dealii::DoFHandler<3> &,
                                 const std::function<void(const DoFBlock &)> &);
} // namespace wgmg::internal
