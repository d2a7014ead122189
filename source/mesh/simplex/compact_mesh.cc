#include "mesh/simplex/compact_mesh.h"

#include "mesh/boundary_ids.h"
#include "mesh/curve_order.h"

namespace wgmg::internal
{
namespace
{
template <int dim>
std::array<Index, dim> face_of(const CoarseMesh &coarse, const std::size_t cell, const int face)
{
  std::array<Index, dim> vertices{};
  for (int v = 0; v < dim; ++v)
    vertices[v] = coarse.cells[cell * (dim + 1) + v + (v >= face ? 1 : 0)];
  return vertices;
}
} // namespace

template <int dim>
CompactMesh<dim> compact_mesh(const CoarseMesh &coarse)
{
  CompactMesh<dim> mesh;
  mesh.vertices.positions = coarse.vertices;
  mesh.vertices.parents.assign(coarse.vertices.size(), {invalid_index, invalid_index});
  mesh.cells.resize(coarse.n_cells());
  for (std::size_t c = 0; c < mesh.cells.size(); ++c) {
    mesh.cells[c].origin = Index(c);
    for (int v = 0; v <= dim; ++v) {
      mesh.cells[c].vertices[v] = coarse.cells[c * (dim + 1) + v];
      mesh.cells[c].support[v] = 1U << v;
    }
  }
  return mesh;
}

template <int dim>
std::vector<Origin<dim>> origins_of(const CoarseMesh &coarse)
{
  const BoundaryIds<dim> boundary_id(coarse);
  std::vector<Origin<dim>> origins(coarse.n_cells());
  for (std::size_t c = 0; c < origins.size(); ++c) {
    origins[c].material_id = coarse.material_ids[c];
    for (int f = 0; f <= dim; ++f)
      origins[c].boundary_ids[f] = boundary_id(face_of<dim>(coarse, c, f));
  }
  return origins;
}

template <int dim>
void sort_along_curve(CompactMesh<dim> &mesh)
{
  std::vector<Position> centres(mesh.cells.size());
  for (std::size_t c = 0; c < centres.size(); ++c)
    centres[c] = box_centre(mesh.vertices.positions, mesh.cells[c].vertices.data(), dim + 1);
  std::vector<Simplex<dim>> sorted;
  sorted.reserve(centres.size());
  for (const Index c : curve_order(centres))
    sorted.push_back(mesh.cells[c]);
  mesh.cells = std::move(sorted);
}

template CompactMesh<2> compact_mesh(const CoarseMesh &);
template CompactMesh<3> compact_mesh(const CoarseMesh &);
template std::vector<Origin<2>> origins_of(const CoarseMesh &);
template std::vector<Origin<3>> origins_of(const CoarseMesh &);
template void sort_along_curve(CompactMesh<2> &);
template void sort_along_curve(CompactMesh<3> &);
} // namespace wgmg::internal
