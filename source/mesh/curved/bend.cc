#include "mesh/curved/bend.h"

#include "base/positions.h"

#include <deal.II/grid/tria.h>

namespace wgmg::internal
{
namespace
{
template <int dim>
void set_vertices(const dealii::Triangulation<dim, dim> &mesh,
                  const std::vector<Position> &positions)
{
  for (const auto &cell : mesh.active_cell_iterators())
    for (const unsigned int v : cell->vertex_indices())
      for (int d = 0; d < dim; ++d)
        cell->vertex(v)[d] = positions[cell->vertex_index(v)][d];
}

/// Whether some own cell is oriented otherwise with the `moved` vertices, at any corner.
template <int dim>
bool turns_over(const dealii::Triangulation<dim, dim> &mesh, const std::vector<Position> &straight,
                const std::vector<Position> &moved)
{
  for (const auto &cell : mesh.active_cell_iterators())
    if (cell->is_locally_owned()) {
      const ReferenceCell reference = {
          cell->n_vertices() == dim + 1 ? CellKind::simplex : CellKind::hypercube, dim};
      std::array<Index, 8> vertices = {};
      for (const unsigned int v : cell->vertex_indices())
        vertices[v] = cell->vertex_index(v);
      for (unsigned int v = 0; v < (reference.is_simplex() ? 1 : reference.n_vertices()); ++v) {
        const auto volume = [&](const std::vector<Position> &x) {
          Columns edges = {{{}, {}, {0, 0, 1}}};
          for (int d = 0; d < dim; ++d)
            edges[d] = difference(x[vertices[v ^ reference.axis_vertex(d)]], x[vertices[v]]);
          return determinant(edges);
        };
        if (!(volume(moved) / volume(straight) > (reference.is_simplex() ? 1e-7 : -1e-4)))
          return true;
      }
    }
  return false;
}
} // namespace

template <int dim>
void bend(const dealii::Triangulation<dim, dim> &mesh, CurvedGeometry &curves,
          const Communicator &comm)
{
  std::vector<Position> &straight = curves.straight_vertices;
  straight.assign(mesh.n_vertices(), Position{});
  std::vector<Position> displacements = straight, moved = straight;
  comm.together([&] {
    for (std::size_t v = 0; v < straight.size(); ++v)
      if (mesh.vertex_used(v)) {
        for (int d = 0; d < dim; ++d)
          straight[v][d] = mesh.get_vertices()[v][d];
        displacements[v] = curves.geometry->displacement(straight[v]);
      }
  });
  for (const double share : {1.0, 0.5, 0.25, 0.125, 0.0}) {
    curves.share = share;
    for (std::size_t v = 0; v < straight.size(); ++v)
      moved[v] = shifted(straight[v], displacements[v], share);
    if (!comm.any(turns_over(mesh, straight, moved)))
      break;
  }
  set_vertices(mesh, moved);
}

template <int dim>
void straighten(const dealii::Triangulation<dim, dim> &mesh, const CurvedGeometry &curves)
{
  set_vertices(mesh, curves.straight_vertices);
}

template void bend(const dealii::Triangulation<2, 2> &, CurvedGeometry &, const Communicator &);
template void bend(const dealii::Triangulation<3, 3> &, CurvedGeometry &, const Communicator &);
template void straighten(const dealii::Triangulation<2, 2> &, const CurvedGeometry &);
template void straighten(const dealii::Triangulation<3, 3> &, const CurvedGeometry &);
} // namespace wgmg::internal
