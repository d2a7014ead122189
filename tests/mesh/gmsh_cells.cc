// What becomes of the cells of a file: orientation, cutting, and the faults of their geometry.

#include "mesh/gmsh_support.h"

#include <numeric>
#include <random>

namespace wgmg::gmsh_test
{
namespace
{
using GmshCells = WithFiles;

const std::vector<Position> cube_nodes = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0},
                                          {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}};

std::vector<Position> with(std::vector<Position> nodes, const std::vector<Position> &more)
{
  nodes.insert(nodes.end(), more.begin(), more.end());
  return nodes;
}

/// The cube (0,3)^3 in 27 boxes of either orientation, with random node numbers and displaced inner
/// nodes. Its sides are group 1. If `mixed`, one column of boxes is prisms and one is pyramids.
std::string random_cube(std::mt19937 &random, const bool mixed)
{
  std::vector<int> tag(64);
  std::iota(tag.begin(), tag.end(), 1);
  std::shuffle(tag.begin(), tag.end(), random);
  std::uniform_real_distribution<double> shift(-0.25, 0.25);
  std::vector<Position> nodes(64);
  for (int i = 0; i < 64; ++i)
    for (int d = 0; d < 3; ++d) {
      const int x = i >> (2 * d) & 3;
      nodes[tag[i] - 1][d] = x + (x % 3 != 0 ? shift(random) : 0);
    }

  const std::array<std::array<int, 4>, 6> sides = {
      {{0, 3, 7, 4}, {1, 2, 6, 5}, {0, 1, 5, 4}, {3, 2, 6, 7}, {0, 1, 2, 3}, {4, 5, 6, 7}}};
  std::vector<std::vector<int>> elements;
  for (int box = 0; box < 27; ++box) {
    const std::array<int, 3> at = {box % 3, box / 3 % 3, box / 9};
    std::vector<int> v;
    for (const int offset : {0, 1, 5, 4, 16, 17, 21, 20})
      v.push_back(tag[at[0] + 4 * at[1] + 16 * at[2] + offset]);
    const bool prisms = mixed && box % 9 == 4, pyramids = mixed && box % 9 == 3;
    if (pyramids)
      nodes.push_back({at[0] + 0.5, at[1] + 0.5, at[2] + 0.5});
    for (int f = 0; f < 6; ++f) {
      const int a = v[sides[f][0]], b = v[sides[f][1]], c = v[sides[f][2]], d = v[sides[f][3]];
      if (pyramids)
        elements.push_back({pyramid, 3, a, b, c, d, static_cast<int>(nodes.size())});
      if (at[f / 2] == 2 * (f % 2) && prisms)
        elements.insert(elements.end(), {{triangle, 1, a, b, c}, {triangle, 1, a, c, d}});
      else if (at[f / 2] == 2 * (f % 2))
        elements.push_back({quadrilateral, 1, a, b, c, d});
    }
    if (random() % 2 == 0)
      std::rotate(v.begin(), v.begin() + 4, v.end());
    if (prisms)
      elements.insert(elements.end(), {{prism, 2, v[0], v[1], v[2], v[4], v[5], v[6]},
                                       {prism, 2, v[0], v[2], v[3], v[4], v[6], v[7]}});
    else if (!pyramids)
      elements.push_back({hexahedron, 1, v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7]});
  }
  return msh22(nodes, elements);
}

TEST_F(GmshCells, HexahedraOfEitherOrientationComeOutPositive)
{
  std::mt19937 random(2);
  const CoarseMesh mesh = read(random_cube(random, false));
  ASSERT_EQ(mesh.kind, CellKind::hypercube);
  EXPECT_EQ(check_mesh(mesh), 0);
  EXPECT_NEAR(measure_of(mesh), 27, 1e-12);
  EXPECT_THAT(mesh.remarks, IsEmpty());
}

TEST_F(GmshCells, CuttingIsConformingAndKeepsGroups)
{
  std::mt19937 random(3);
  for (int round = 0; round < 12; ++round) {
    const bool mixed = round % 2 == 0;
    const std::string file = random_cube(random, mixed);
    const CoarseMesh mesh = mixed ? read(file) : read(file, CellKind::simplex);
    ASSERT_EQ(mesh.kind, CellKind::simplex);
    EXPECT_EQ(check_mesh(mesh), 0);
    EXPECT_EQ(faces_in(mesh, 1), 108);
    EXPECT_NEAR(measure_of(mesh), 27, 1e-12);
    EXPECT_NEAR(measure_of(mesh, 1) + measure_of(mesh, 2) + measure_of(mesh, 3), 27, 1e-12);
    EXPECT_THAT(mesh.remarks, ElementsAre(testing::StartsWith("note: ")));
  }
}

TEST_F(GmshCells, CuttingKeepsTheVolumeOfAWarpedCell)
{
  const std::vector<std::vector<int>> cell = {{hexahedron, 1, 1, 2, 3, 4, 5, 6, 7, 8},
                                              {quadrilateral, 1, 5, 6, 7, 8}};
  EXPECT_EQ(read(msh22(cube_nodes, cell), CellKind::simplex).n_cells(), 6);

  std::vector<Position> nodes = cube_nodes;
  nodes[6][2] = 2; // The top is z = 1 + xy.
  const CoarseMesh mesh = read(msh22(nodes, cell), CellKind::simplex);
  EXPECT_NEAR(measure_of(mesh), 1.25, 1e-14);
  EXPECT_EQ(faces_in(mesh, 1), 4);
  EXPECT_EQ(check_mesh(mesh), 10);
}

TEST_F(GmshCells, ADartIsCutButIsNoHypercube)
{
  const std::string dart =
      msh22({{0, 0, 0}, {4, 0, 0}, {1, 1, 0}, {0, 4, 0}}, {{quadrilateral, 1, 2, 3, 4, 1}});
  EXPECT_THAT(refusal(dart), AllOf(HasSubstr("element 101"), HasSubstr("not convex")));
  EXPECT_DOUBLE_EQ(measure_of(read(dart, CellKind::simplex)), 4);
}

TEST_F(GmshCells, HypercubesCannotBeHadFromSimplices)
{
  EXPECT_THAT(refusal(square, CellKind::hypercube),
              AllOf(HasSubstr("Mesh/Cells"), HasSubstr("element 101 (a triangle")));
}

TEST_F(GmshCells, BadCellsAreRefusedByTagAtAnyScale)
{
  struct Fault
  {
    std::vector<Position> nodes;
    std::vector<std::vector<int>> elements;
    std::string message;
  };
  const std::vector<Fault> faults = {
      {with(square_nodes, {{0.3, 0.3, 0}}), {{triangle, 1, 1, 5, 3}}, "no area"},
      {cube_nodes, {{tetrahedron, 1, 1, 2, 7, 8}}, "no volume"},
      {cube_nodes, {{tetrahedron, 1, 1, 2, 7, 7}}, "no volume"},
      {square_nodes, {{quadrilateral, 1, 1, 2, 3, 3}}, "a node twice"},
      {square_nodes, {{quadrilateral, 1, 1, 2, 4, 3}}, "twisted"},
      {cube_nodes, {{hexahedron, 1, 1, 2, 4, 3, 5, 6, 8, 7}}, "twisted"},
      // The top is turned by half a turn, which leaves all corners positive.
      {cube_nodes, {{hexahedron, 1, 1, 2, 3, 4, 7, 8, 5, 6}}, "twisted"},
      {cube_nodes, {{prism, 1, 1, 2, 3, 5, 7, 6}}, "twisted"},
      {with(square_nodes, {{2, 0, 0}}),
       {{triangle, 1, 1, 2, 3}, {triangle, 1, 1, 3, 4}, {triangle, 1, 1, 3, 5}},
       "three cells"},
      {square_nodes, {{triangle, 1, 1, 2, 3}, {triangle, 1, 1, 2, 4}}, "folded"},
      {cube_nodes, {{tetrahedron, 1, 1, 2, 3, 5}, {tetrahedron, 1, 1, 3, 2, 6}}, "folded"},
      {square_nodes, {{triangle, 1, 1, 2, 3}, {triangle, 1, 3, 2, 1}}, "listed again"},
      {with(cube_nodes, {{0.5, 0.5, 2}}),
       {{hexahedron, 1, 1, 2, 3, 4, 5, 6, 7, 8},
        {tetrahedron, 1, 5, 6, 7, 9},
        {tetrahedron, 1, 5, 7, 8, 9}},
       "pyramids"},
      {cube_nodes, {{triangle, 1, 1, 2, 7}}, "curved or tilted"}};
  for (Fault fault : faults)
    for (const double scale : {1e-20, 1e40}) {
      for (Position &node : fault.nodes)
        for (double &x : node)
          x *= scale;
      const auto cells = scale < 1 ? std::optional<CellKind>() : CellKind::simplex;
      EXPECT_THAT(refusal(msh22(fault.nodes, fault.elements), cells),
                  AllOf(HasSubstr("element 101"), HasSubstr(fault.message)));
    }
}

TEST_F(GmshCells, ThinTinyAndDistantCellsAreFine)
{
  for (const auto &[size, offset] :
       std::vector<std::pair<Position, double>>{{{1, 1, 1e-7}, 0},
                                                {{1, 1e-6, 1e-6}, 0},
                                                {{1e-30, 1e-30, 1e-30}, 0},
                                                {{1, 1, 0.01}, 1e7}}) {
    std::vector<Position> nodes = cube_nodes;
    for (Position &node : nodes)
      for (int d = 0; d < 3; ++d)
        node[d] = offset + size[d] * node[d];
    const std::string file = msh22(nodes, {{hexahedron, 1, 1, 2, 3, 4, 5, 6, 7, 8}});
    EXPECT_THAT(read(file).remarks, IsEmpty());
    EXPECT_NEAR(measure_of(read(file, CellKind::simplex)) / (size[0] * size[1] * size[2]), 1, 1e-5);
  }
}

TEST_F(GmshCells, APlaneMeshMustHaveConstantZ)
{
  const CoarseMesh raised = read(msh22(cube_nodes, {{quadrilateral, 1, 8, 7, 6, 5}}));
  EXPECT_DOUBLE_EQ(measure_of(raised), 1);
  EXPECT_EQ(raised.vertices, square_nodes);
  EXPECT_THAT(refusal(msh22(cube_nodes, {{triangle, 1, 2, 3, 7}})), HasSubstr("plane x = 1"));
  EXPECT_THAT(refusal(msh22(cube_nodes, {{triangle, 1, 1, 2, 6}})), HasSubstr("plane y = 0"));
}

TEST_F(GmshCells, CracksAndStrayFacesGetAWarning)
{
  const auto warns = [](const std::string &text) {
    return ElementsAre(AllOf(testing::StartsWith("warning: "), HasSubstr(text)));
  };
  const auto remarks = [&](const std::vector<Position> &nodes,
                           const std::vector<std::vector<int>> &elements) {
    return read(msh22(nodes, elements)).remarks;
  };
  const std::vector<int> lower = {triangle, 1, 1, 2, 3};
  EXPECT_THAT(remarks(with(square_nodes, {{1, 1 + 1e-12, 0}}), {lower, {triangle, 1, 1, 5, 4}}),
              warns("crack"));
  EXPECT_THAT(remarks(with(square_nodes, {{1, 1.01, 0}}), {lower, {triangle, 1, 1, 5, 4}}),
              IsEmpty());
  EXPECT_THAT(remarks(with(square_nodes, {{0.5, 0.5, 0}}),
                      {lower, {triangle, 1, 1, 5, 4}, {triangle, 1, 5, 3, 4}}),
              warns("(0.5, 0.5)"));
  EXPECT_THAT(remarks(with(cube_nodes, {{0.6, 0.2, 0}, {0.8, 0.2, 0}, {0.8, 0.4, 0}, {1, 0, -1}}),
                      {{tetrahedron, 1, 1, 2, 3, 5}, {tetrahedron, 1, 9, 10, 11, 12}}),
              warns("crack"));
  EXPECT_THAT(remarks(square_nodes, {lower, {line, 1, 2, 4}}), warns("element 102"));
}
} // namespace
} // namespace wgmg::gmsh_test
