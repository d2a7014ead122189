#include "mesh/curved/curved_mesh.h"

#include <algorithm>
#include <numeric>

namespace wgmg::internal
{
template <typename Visit>
void CurvedMesh::for_each_cell_at(const std::vector<Index> &corners, const Visit &visit)
{
  for (Index k = start[corners[0]]; k < start[corners[0] + 1]; ++k) {
    const CurvedCell straight(
        reference, &mesh.cells[std::size_t(cells_at[k]) * reference.n_vertices()], mesh.vertices);
    if (const std::optional<Entity> entity = straight.find(corners))
      visit(cells.try_emplace(cells_at[k], straight).first->second, *entity);
  }
}

CurvedMesh::CurvedMesh(const CoarseMesh &mesh, std::vector<Patch> patches)
    : mesh(mesh), reference{mesh.kind, mesh.dim}, start(mesh.vertices.size() + 2),
      cells_at(mesh.cells.size())
{
  for (const Index vertex : mesh.cells)
    ++start[vertex + 2];
  std::partial_sum(start.begin(), start.end(), start.begin());
  for (std::size_t k = 0; k < mesh.cells.size(); ++k)
    cells_at[start[mesh.cells[k] + 1]++] = Index(k / reference.n_vertices());

  // A face is fitted to what its edges leave.
  std::stable_partition(patches.begin(), patches.end(),
                        [](const Patch &patch) { return patch.corners.size() == 2; });
  for (const Patch &patch : patches) {
    std::shared_ptr<Bulge> bulge;
    for_each_cell_at(patch.corners, [&](CurvedCell &cell, const Entity &entity) {
      bulge = bulge ? bulge : cell.fit(entity, patch);
      cell.bulges.emplace_back(entity, bulge);
    });
  }
}

void CurvedMesh::share(const std::vector<Index> &corners, const std::shared_ptr<Bulge> &bulge)
{
  for_each_cell_at(corners, [&](CurvedCell &cell, const Entity &entity) {
    cell.bulges.emplace_back(entity, bulge);
  });
}
} // namespace wgmg::internal
