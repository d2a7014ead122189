#include "mesh/simplex/compact_mesh.h"

#include "mesh/curve_order.h"
#include "mesh/topology.h"

namespace wgmg::internal
{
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
  const Topology &topology = topology_of(coarse);
  std::vector<Origin<dim>> origins(coarse.n_cells());
  for (std::size_t c = 0; c < origins.size(); ++c)
    origins[c].material_id = coarse.material_ids[c];
  for (const auto &[side, id] : topology.boundary)
    origins[side / (dim + 1)].boundary_ids[side % (dim + 1)] = id;
  return origins;
}

template <int dim>
void sort_along_curve(CompactMesh<dim> &mesh)
{
  std::vector<Simplex<dim>> sorted;
  sorted.reserve(mesh.cells.size());
  for (const Index c : curve_order(mesh.vertices.positions, mesh.cells.size(),
                                   [&](const Index k) { return mesh.cells[k].vertices; }))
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
