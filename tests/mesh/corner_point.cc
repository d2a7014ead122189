#include "mesh/corner_point/mesher.h"
#include "mesh/polytope_support.h"
#include "mesh/topology.h"

#include <random>

namespace wgmg::polytope_tests
{
namespace
{
/// Unit columns. `depth(i, j, k, corner)` is that of one of the eight corners of a cell.
template <typename Depth>
CornerPointGrid grid_of(const CornerPointGrid::Size &size, const Depth &depth)
{
  CornerPointGrid grid;
  grid.size = size;
  for (std::size_t j = 0; j <= size[1]; ++j)
    for (std::size_t i = 0; i <= size[0]; ++i)
      grid.pillars.push_back({double(i), double(j), 0, 0, 0});
  for (std::size_t cell = 0; cell < grid.n_cells(); ++cell)
    for (int v = 0; v < 8; ++v)
      grid.depths.push_back(
          depth(int(grid.index(cell, 0)), int(grid.index(cell, 1)), int(grid.index(cell, 2)), v));
  grid.is_active.assign(grid.n_cells(), true);
  return grid;
}

TEST(CornerPointGrid, AScissorFaultLeavesTwoTrianglesBareOnEachSide)
{
  // The right column is tilted about its middle, so its layers cross those of the left one.
  const CornerPointGrid grid = grid_of({2, 1, 4}, [](int i, int, int k, int v) {
    return k + (v >> 2) + (i == 0 ? 0 : (v & 2) != 0 ? 1.5 : -1.5);
  });
  const auto [mesh, has_faults] = mesh_of(grid, {});
  EXPECT_TRUE(has_faults);
  ASSERT_EQ(mesh.kind, CellKind::polytope);
  const double bare = 4 * 0.5 * 0.5 * 1.5, lid = 1 + std::sqrt(10.0);
  Census census = expect_fills(mesh, 8, 8 + 16 + 2 * lid + bare);
  EXPECT_NEAR(census.areas_by_id[sealed_boundary_id], bare, 1e-12);
  for (const auto &[id, area] : {std::pair(0, 4.0), {1, 4}, {2, 8}, {3, 8}, {4, lid}, {5, lid}})
    EXPECT_NEAR(census.areas_by_id[id], area, 1e-12) << id;

  GridMeshSettings simplices;
  simplices.cells = CellKind::simplex;
  EXPECT_THAT(refusal_of([&] { mesh_of(grid, simplices); }), testing::HasSubstr("face to face"));
}

TEST(CornerPointGrid, RandomColumnsAreClosedAndMeetOnWholeFaces)
{
  std::mt19937 random(1);
  for (int round = 0; round < 60; ++round) {
    // Few distinct depths make corners coincide: pinch-outs, touching lines, gaps and steps.
    CornerPointGrid grid = grid_of({3, 3, 6}, [&](int, int, int k, int v) {
      return k + (v >> 2) * 0.5 + 0.5 * int(random() % 5);
    });
    grid.remove_overlaps();
    for (Pillar &pillar : grid.pillars)
      pillar = {round % 2 == 0 ? pillar.x : -pillar.x, pillar.y, 0, 0.01 * int(random() % 3), 0};
    for (std::size_t cell = 0; cell < grid.n_cells(); ++cell)
      grid.is_active[cell] = round % 3 != 0 || random() % 5 != 0;

    const CoarseMesh mesh = mesh_of(grid, {}).mesh;
    ASSERT_EQ(Census(mesh).n_open_edges, 0) << round;
    // Two sides that overlap but failed to match would lie on the boundary with the same centre.
    const Topology &topology = topology_of(mesh);
    std::set<std::array<long, 3>> centres;
    for (const auto &[side, id] : topology.boundary) {
      const Position c = scaled(Sides(mesh).centre(side), 1e7);
      EXPECT_TRUE(centres.insert({std::lround(c[0]), std::lround(c[1]), std::lround(c[2])}).second);
    }
    for (Index side = 0; side < topology.across.size(); ++side)
      if (const Index other = topology.across[side]; other != invalid_index) {
        ASSERT_NEAR(dot(outward_normal(mesh, side), outward_normal(mesh, other)), -1, 1e-9);
      }
  }
}

TEST(CornerPointGrid, KeepsHexahedraWhereItCan)
{
  const auto kind_for = [](const double fold, const CellKind substitute) {
    const CornerPointGrid grid = grid_of({2, 2, 2}, [&](int i, int j, int k, int v) {
      return k + (v >> 2) + fold * (i + (v & 1)) * (j + (v >> 1 & 1));
    });
    return mesh_of(grid, {std::nullopt, substitute}).mesh.kind;
  };
  EXPECT_EQ(kind_for(0, CellKind::polytope), CellKind::hypercube);
  EXPECT_EQ(kind_for(0.1, CellKind::polytope), CellKind::polytope);
  EXPECT_EQ(kind_for(0.1, CellKind::simplex), CellKind::simplex);
}

TEST(CornerPointGrid, TakesAColumnOfThreeSides)
{
  CornerPointGrid grid = grid_of({2, 1, 2}, [](int, int, int k, int v) { return k + (v >> 2); });
  grid.pillars[5] = grid.pillars[2];
  expect_fills(mesh_of(grid, {}).mesh, 3, 3 + 2 * (4 + std::sqrt(2.0)));
}
} // namespace
} // namespace wgmg::polytope_tests
