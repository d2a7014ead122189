#include "mesh/gmsh_support.h"
#include "mesh/polytope_support.h"

#include <cstring>

namespace wgmg::polytope_tests
{
namespace
{
using gmsh_test::msh22;
using testing::Contains;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

class PolytopeFiles : public gmsh_test::WithFiles
{
protected:
  /// As the program does.
  CoarseMesh load(const std::string &name, const std::string &text,
                  const std::optional<CellKind> cells = {}) const
  {
    ImportSettings settings;
    settings.cells = cells;
    settings.polytopes_if_needed = true;
    return import_mesh(write(name, text), settings);
  }

  std::string error(const std::string &name, const std::string &text) const
  {
    return polytope_tests::refusal_of([&] { load(name, text); });
  }
};

std::vector<std::string> names_of(const std::vector<PhysicalGroup> &groups)
{
  std::vector<std::string> names(groups.size());
  std::transform(groups.begin(), groups.end(), names.begin(), [](const auto &g) { return g.name; });
  return names;
}

/// Hexahedra between pairs of corners, which share the nodes that coincide. `warp` lifts x by
/// that factor of y z, which keeps the hanging nodes on their bilinear faces.
std::string bricks(const std::vector<std::array<Position, 2>> &boxes, const double warp = 0)
{
  std::vector<Position> nodes;
  std::vector<std::vector<int>> elements;
  for (const auto &box : boxes) {
    std::vector<int> &element = elements.emplace_back(std::vector{5, 1});
    for (const int v : {0, 1, 3, 2, 4, 5, 7, 6}) {
      Position x = {box[v % 2][0], box[v / 2 % 2][1], box[v / 4][2]};
      x[0] += x[0] == 2 ? warp * x[1] * x[2] : 0;
      element.push_back(int(std::find(nodes.begin(), nodes.end(), x) - nodes.begin()) + 1);
      if (element.back() > int(nodes.size()))
        nodes.push_back(x);
    }
  }
  return msh22(nodes, elements);
}

const std::string l_vertices = "Vertices\n7\n0 0\n2 0\n2 1\n1 1\n1 2\n0 2\n2.0D0 2\n";

TEST_F(PolytopeFiles, PolygonsMayRunEitherWayAndNeedNotBeConvex)
{
  const std::string text = l_vertices + "cells\n2\n6 6 5 4 3 2 1\n4 4 3 7 5\ncenters\n1 1\n1 1\n";
  const CoarseMesh mesh = load("l.typ2", text);
  EXPECT_EQ(expect_fills(mesh, 4, 8).areas_by_id[1], 2);
  EXPECT_THAT(names_of(mesh.boundaries), testing::ElementsAre("left", "right", "bottom", "top"));

  CoarseMesh cut = load("l.typ2", text, CellKind::simplex);
  ASSERT_EQ(cut.kind, CellKind::simplex);
  as_polytopes(cut);
  EXPECT_EQ(expect_fills(cut, 4, 8).areas_by_id[1], 2);
}

TEST_F(PolytopeFiles, BrokenPolygonsAreNamed)
{
  const auto cells = [&](const std::string &text) {
    return error("a.typ2", l_vertices + "cells " + text);
  };
  EXPECT_THAT(cells("1 5 1 2 6 5 3"), ContainsRegex("element 1 .* crosses"));
  EXPECT_THAT(cells("2 5 1 2 3 5 6 3 1 4 7"), ContainsRegex("element 2 .* no area"));
  EXPECT_THAT(cells("2 5 1 2 3 5 6 3 4 3 7"), ContainsRegex("element 1 .* overlaps element 2"));
  EXPECT_THAT(cells("3 5 1 2 3 5 6 3 1 2 4 3 1 2 7"), HasSubstr("three cells"));
  EXPECT_THAT(cells("1\n5 1 2 3 5 8"), HasSubstr("a.typ2:11: a vertex number from 1 to 7"));
  EXPECT_THAT(cells("2 5 1 2 3 5 6"), HasSubstr("the file ends"));
  EXPECT_THAT(cells("1 5 1 2 3 5 6 3 3 7 5"), HasSubstr("the end of the cells"));
}

TEST_F(PolytopeFiles, PolyhedraAreClosedAndOrientedOrNamed)
{
  const std::string nodes =
      "9 3 0 0\n0 0 0 0\n1 1 0 0\n2 0 1 0\n3 1 1 0\n4 0 0 1\n5 1 0 1\n6 0 1 1\n7 1 1 1\n";
  const std::string walls = "0 4 0 1 3 2\n1 4 0 1 5 4\n2 4 2 3 7 6\n3 4 0 2 6 4\n4 4 1 3 7 5\n";
  EXPECT_THAT(error("a.ele", ""), HasSubstr("a.node, is missing"));
  write("a.node", nodes + "8 0.5 0 1\n");
  // Only the lid lists the vertex in the middle of its edge.
  expect_fills(load("a.ele", "# a cube\n1 0\n0 6\n" + walls + "5 5 4 8 5 7 6\n"), 1, 6);
  EXPECT_THAT(error("a.ele", "1 0\n17 5\n" + walls), ContainsRegex("element 17 .* is open"));

  const std::string dented = "1 0\n0 9\n" + walls + "5 3 4 5 8\n6 3 5 7 8\n7 3 7 6 8\n8 3 6 4 8\n";
  write("a.node", nodes + "8 0.5 0.5 0.25\n");
  CoarseMesh cut = load("a.ele", dented, CellKind::simplex);
  as_polytopes(cut);
  expect_fills(cut, 0.75, 5 + 2 * std::hypot(0.5, 0.75));
  write("a.node", nodes + "8 0.5 0.4 -0.5\n");
  EXPECT_THAT(error("a.ele", dented), HasSubstr("crosses"));
}

TEST_F(PolytopeFiles, HangingNodesAreStitchedOnlyWhereTheCallerTakesPolytopes)
{
  const std::vector<Position> nodes = {{0, 0}, {2, 0}, {2, 2}, {0, 2}, {3, 0},
                                       {3, 1}, {2, 1}, {3, 2}, {2, 0}};
  const auto text = [&](const int corner) {
    return msh22(nodes,
                 {{3, 1, 1, 2, 3, 4}, {3, 2, corner, 5, 6, 7}, {3, 2, 7, 6, 8, 3}, {1, 5, 2, 3}});
  };
  const CoarseMesh mesh = load("a.msh", text(2));
  ASSERT_EQ(mesh.boundaries.at(0).inner_ids.size(), 1U);
  EXPECT_EQ(expect_fills(mesh, 6, 10).areas_by_id[mesh.boundaries[0].inner_ids[0]], 2);
  EXPECT_THAT(mesh.remarks, Not(Contains(HasSubstr("crack"))));

  for (const CoarseMesh &cracked : {read(text(2)), load("a.msh", text(9))}) {
    EXPECT_EQ(cracked.kind, CellKind::hypercube);
    EXPECT_THAT(cracked.remarks, Contains(HasSubstr("crack")));
  }
}

TEST_F(PolytopeFiles, HangingNodesAreStitchedInSpace)
{
  std::vector<std::array<Position, 2>> boxes = {{{{0, 0, 0}, {2, 2, 2}}}, {{{0, 2, 0}, {2, 4, 2}}}};
  boxes.push_back({{{2, 0, 0}, {3, 1, 1}}});
  expect_fills(load("a.msh", bricks(boxes)), 17, 44);
  boxes.push_back({{{2, 1, 0}, {3, 2, 1}}});
  boxes.push_back({{{2, 0, 1}, {3, 1, 2}}});
  boxes.push_back({{{2, 1, 1}, {3, 2, 2}}});
  expect_fills(load("a.msh", bricks(boxes)), 20, 48);
  boxes.push_back({{{2, 2, 0}, {3, 4, 2}}});
  expect_fills(load("a.msh", bricks(boxes)), 24, 52);
  const CoarseMesh warped = load("a.msh", bricks(boxes, 0.05));
  expect_fills(warped, 24, 52);
  EXPECT_THAT(warped.remarks, Not(Contains(HasSubstr("crack"))));
}

TEST_F(PolytopeFiles, ADartIsAPolytopeAndAConvexQuadrilateralIsNot)
{
  const auto text = [](const double x) {
    return msh22({{0, 0}, {4, 0}, {x, x}, {0, 4}}, {{3, 1, 1, 2, 3, 4}});
  };
  expect_fills(load("a.msh", text(1)), 4, 8 + 2 * std::sqrt(10));
  EXPECT_THAT(refusal(text(1)), HasSubstr("not convex"));
  EXPECT_EQ(load("a.msh", text(4)).kind, CellKind::hypercube);
  expect_fills(load("a.msh", text(4), CellKind::polytope), 16, 16);
}

TEST_F(PolytopeFiles, TheMeshesOfTheBenchmarksFillTheirDomains)
{
  if (std::strlen(WGMG_EXTERNAL_DATA) == 0)
    GTEST_SKIP() << "WGMG_EXTERNAL_DATA is not set";
  ImportSettings settings;
  settings.cells = CellKind::polytope;
  for (const std::string name : {"hexa1_2.typ2", "mesh1_1.typ2", "mesh3_2.typ2", "mesh4_1_1.typ2",
                                 "Lshape_hexa1.typ2", "voro-2.ele", "voro-4.ele", "voro-6.node"}) {
    SCOPED_TRACE(name);
    CoarseMesh mesh = import_mesh(WGMG_EXTERNAL_DATA "/polytopes/" + name, settings);
    EXPECT_THAT(mesh.remarks, testing::IsEmpty());
    mesh.refinements = 1;
    const CoarseMesh finer =
        mesh.dim == 2 ? Domain<2>(mesh).polytopes()->mesh : Domain<3>(mesh).polytopes()->mesh;
    EXPECT_EQ(finer.n_cells(), mesh.n_cells() << mesh.dim);
    expect_fills(finer, name[0] == 'L' ? 3 : 1, name[0] == 'L' ? 8 : 2 * mesh.dim);
  }
}
} // namespace
} // namespace wgmg::polytope_tests
