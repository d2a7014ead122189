#include "mesh/curved/curved_mesh.h"

#include "mesh/sides.h"

namespace wgmg::internal
{
template <typename Visit>
void CurvedMesh::for_each_cell_at(const std::vector<Index> &corners, const Visit &visit)
{
  for (const Index cell : cells_at[corners[0]]) {
    const CurvedCell straight(reference, Sides(mesh).corners(cell).begin(), mesh.vertices);
    if (const std::optional<Entity> entity = straight.find(corners))
      visit(cells.try_emplace(cell, straight).first->second, *entity);
  }
}

CurvedMesh::CurvedMesh(const CoarseMesh &mesh, std::vector<Patch> patches)
    : mesh(mesh), reference{mesh.kind, mesh.dim},
      cells_at(transposed(mesh.n_cells(), mesh.vertices.size(),
                          [&](const Index cell) { return Sides(mesh).corners(cell); }))
{
  // A face is fitted to what its edges leave.
  std::stable_partition(patches.begin(), patches.end(),
                        [](const Patch &patch) { return patch.corners.size() == 2; });
  for (const Patch &patch : patches) {
    std::shared_ptr<Displacement> displacement;
    for_each_cell_at(patch.corners, [&](CurvedCell &cell, const Entity &entity) {
      displacement = displacement ? displacement : cell.fit(entity, patch);
      cell.displacements.emplace_back(entity, displacement);
    });
  }
}

void CurvedMesh::share(const std::vector<Index> &corners,
                       const std::shared_ptr<Displacement> &displacement)
{
  for_each_cell_at(corners, [&](CurvedCell &cell, const Entity &entity) {
    cell.displacements.emplace_back(entity, displacement);
  });
}
} // namespace wgmg::internal
