#include "domain_checks.h"

#include <wgmg/base/errors.h>

#include "base/communicator.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace wgmg::checks
{
namespace
{
template <typename Dimension>
class ParallelDomain : public testing::Test
{
};
using Dimensions = testing::Types<std::integral_constant<int, 2>, std::integral_constant<int, 3>>;
TYPED_TEST_SUITE(ParallelDomain, Dimensions);

/// Expects that the ranks share out the cells of `serial`, to the last bit.
template <int dim>
void expect_same_mesh(const Domain<dim> &spread, const Domain<dim> &serial, const CellKind kind)
{
  const internal::Communicator world(MPI_COMM_WORLD);
  const DomainView part = view(spread), whole = view(serial);
  EXPECT_EQ(spread.n_cells(), serial.n_cells());
  EXPECT_EQ(world.total(part.own.size()), serial.n_cells());
  EXPECT_EQ(count_linear_unknowns(spread, kind), count_linear_unknowns(serial, kind));
  const auto all = geometry(whole.own);
  for (const auto &some : {geometry(part.own), geometry(part.ghosts)})
    EXPECT_TRUE(std::includes(all.begin(), all.end(), some.begin(), some.end()));

  // p4est keeps siblings together.
  const double slack = kind == CellKind::simplex ? 1 : 1 << dim;
  EXPECT_NEAR(double(part.own.size()), double(serial.n_cells()) / world.size(), slack);
  if (kind == CellKind::hypercube)
    return;

  std::set<Position> own_vertices;
  for (const CellView &cell : part.own)
    own_vertices.insert(cell.corners.begin(), cell.corners.end());
  const std::size_t near = std::count_if(all.begin(), all.end(), [&](const auto &corners) {
    return std::any_of(corners.begin(), corners.end(),
                       [&](const Position &corner) { return own_vertices.count(corner) > 0; });
  });
  EXPECT_EQ(part.own.size() + part.ghosts.size(), near);
}

/// Adds a ring of hexahedra whose cross-section turns by a quarter on the way round, so that its
/// edges cannot be oriented consistently.
CoarseMesh with_twisted_ring(CoarseMesh mesh)
{
  constexpr Index n = 12;
  constexpr std::array<Index, 4> around = {0, 1, 3, 2};
  const auto first = Index(mesh.vertices.size());
  mesh.material_ids.resize(mesh.n_cells() + n, 0);
  for (Index i = 0; i < n; ++i)
    for (Index corner = 0; corner < 4; ++corner) {
      const double along = 2 * M_PI * i / n, across = M_PI / 2 * (corner + double(i) / n);
      const double radius = 4 + std::cos(across);
      mesh.vertices.push_back(
          {radius * std::cos(along), radius * std::sin(along), -std::sin(across)});
    }
  for (Index i = 0; i < n; ++i)
    for (const Index section : {i, i + 1})
      for (const Index corner : around)
        mesh.cells.push_back(first + (section < n ? 4 * section + corner : (corner + 1) % 4));
  return mesh;
}

TYPED_TEST(ParallelDomain, ManyHypercubesNeedNoForest)
{
  constexpr int dim = TypeParam::value;
  CoarseMesh coarse = shape_mesh(Shape::box, dim, CellKind::hypercube, dim == 2 ? 67 : 17);
  // With few binary digits, the centres of cells do not depend on the order of their corners.
  for (Position &x : coarse.vertices)
    for (double &coordinate : x)
      coordinate = std::round(coordinate * 4096) / 4096;
  // Every third cell is turned by a quarter, so that neighbours disagree on their edges.
  for (std::size_t first = 0; first < coarse.cells.size(); first += 4)
    if (Index *v = &coarse.cells[first]; (first >> dim) % 3 == 0)
      std::tie(v[0], v[1], v[2], v[3]) = std::tuple(v[1], v[3], v[0], v[2]);

  Domain<dim> spread(coarse, MPI_COMM_WORLD, Refinements::uniform_only);
  Domain<dim> forest(coarse, MPI_COMM_SELF);
  for (int level = 0; level < 2; ++level) {
    expect_same_mesh(spread, forest, CellKind::hypercube);
    expect_unit_box(view(spread), dim, MPI_COMM_WORLD);
    if (level == 0) {
      spread.refine_uniformly();
      forest.refine_uniformly();
    }
  }
  expect_ancestry(spread.ancestry(), view(spread), coarse);
  EXPECT_THROW(refine_where(spread, at_random(0.1, 0)), std::logic_error);
}

TYPED_TEST(ParallelDomain, IsTheMeshOfOneRank)
{
  constexpr int dim = TypeParam::value;
  for (const CellKind kind : {CellKind::simplex, CellKind::hypercube}) {
    CoarseMesh coarse = irregular_box(dim, kind, 3);
    coarse.refinements = 1;
    Domain<dim> spread(coarse), serial(coarse, MPI_COMM_SELF);
    for (unsigned int round = 0; round < 4; ++round) {
      refine_where(spread, at_random(0.03, round));
      refine_where(serial, at_random(0.03, round));
    }
    expect_same_mesh(spread, serial, kind);
    expect_unit_box(view(spread), dim, MPI_COMM_WORLD);
    expect_ancestry(spread.ancestry(), view(spread), coarse);
  }
}

TYPED_TEST(ParallelDomain, SubdividesAfterPartitioning)
{
  constexpr int dim = TypeParam::value;
  const CoarseMesh coarse = shape_mesh(Shape::box, dim, CellKind::simplex, dim == 2 ? 144 : 18);
  Domain<dim> spread(coarse), serial(coarse, MPI_COMM_SELF);
  expect_same_mesh(spread, serial, CellKind::simplex);
  expect_ancestry(spread.ancestry(), view(spread), coarse);

  refine_where(spread, at_random(0.01, 0));
  refine_where(serial, at_random(0.01, 0));
  expect_same_mesh(spread, serial, CellKind::simplex);
  expect_unit_box(view(spread), dim, MPI_COMM_WORLD);
}

TYPED_TEST(ParallelDomain, AllowsRanksWithoutCells)
{
  constexpr int dim = TypeParam::value;
  for (const CellKind kind : {CellKind::simplex, CellKind::hypercube}) {
    CoarseMesh coarse = shape_mesh(Shape::box, dim, kind, 1);
    if (kind == CellKind::simplex) {
      coarse.vertices = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
      coarse.vertices.resize(dim + 1);
      coarse.cells = {0, 1, 2, 3};
      coarse.cells.resize(dim + 1);
      coarse.material_ids = {0};
      coarse.boundary_faces = coarse.boundary_ids = {};
    }
    Domain<dim> spread(coarse), serial(coarse, MPI_COMM_SELF);
    for (int round = 0; round < 3; ++round) {
      expect_same_mesh(spread, serial, kind);
      expect_ancestry(spread.ancestry(), view(spread), coarse);
      refine_where(spread, at_vertex({0, 0, 0}));
      refine_where(serial, at_vertex({0, 0, 0}));
    }
  }
}

TEST(ParallelDisk, HasTheSameVerticesOnAllRanks)
{
  for (const CellKind kind : {CellKind::simplex, CellKind::hypercube}) {
    CoarseMesh coarse = shape_mesh(Shape::disk, 2, kind, 3);
    coarse.refinements = kind == CellKind::simplex ? 5 : 3;
    expect_same_mesh(Domain<2>(coarse), Domain<2>(coarse, MPI_COMM_SELF), kind);
  }
}

TEST(ParallelHexahedra, NeedNoConsistentOrientation)
{
#ifdef DEBUG
  GTEST_SKIP() << "The debug library of deal.II aborts on such a mesh.";
#endif
  for (unsigned int seed = 0; seed < 4; ++seed) {
    // Beside the ring, the turned cells of the box cannot be put in order either.
    const CoarseMesh box = irregular_box(3, CellKind::hypercube, seed);
    const CoarseMesh coarse = with_twisted_ring(box);
    Domain<3> spread(coarse), serial(coarse, MPI_COMM_SELF), ordered(box, MPI_COMM_SELF);
    if (DEAL_II_VERSION_GTE(9, 5, 0) && internal::Communicator(MPI_COMM_WORLD).size() > 1) {
      EXPECT_THROW(spread.refine_uniformly(), InputError);
      continue;
    }
    const double volume = total_measure(view(serial));
    for (unsigned int round = 0; round < 4; ++round)
      for (Domain<3> *domain : {&spread, &serial, &ordered})
        refine_where(*domain, [&](const CellView &cell) {
          return at_vertex(coarse.vertices.back())(cell) || at_random(0.07, round)(cell);
        });
    expect_same_mesh(spread, serial, CellKind::hypercube);
    expect_ancestry(spread.ancestry(), view(spread), coarse);

    const DomainView mesh = view(serial);
    EXPECT_NEAR(total_measure(mesh), volume, 1e-12 * volume);
    const auto in_box = [](const CellView &cell) {
      return std::hypot(cell.centre()[0], cell.centre()[1]) < 2;
    };
    EXPECT_EQ(std::count_if(mesh.own.begin(), mesh.own.end(), in_box), ordered.n_cells());
  }
}

TEST(ParallelPartition, CutsAFlatMeshIntoColumns)
{
  const DomainView mesh =
      view(Domain<3>(make_shape({Shape::box, 3, CellKind::simplex, {}, {100, 100, 1}, {8, 8, 8}})));
  std::set<std::pair<int, int>> columns;
  for (const CellView &cell : mesh.own)
    columns.emplace(int(cell.centre()[0] / 12.5), int(cell.centre()[1] / 12.5));
  // Only the two ends of a rank's stretch of the curve may be parts of columns.
  EXPECT_LE(columns.size(), mesh.own.size() / 48 + 2);
}

TEST(CurveOrder, KeepsNeighboursClose)
{
  const DomainView mesh = view(Domain<3>(shape_mesh(Shape::box, 3, CellKind::simplex, 15)));
  // A stretch of 512 cells, 85 small boxes, has at least 150 vertices, and a row of boxes 344.
  std::size_t vertices = 0, stretches = 0;
  for (std::size_t first = 0; first + 512 <= mesh.own.size(); first += 512, ++stretches) {
    std::set<Index> used;
    for (std::size_t c = first; c < first + 512; ++c)
      used.insert(mesh.own[c].vertices.begin(), mesh.own[c].vertices.end());
    vertices += used.size();
  }
  EXPECT_LT(vertices / stretches, 200U);
}
} // namespace
} // namespace wgmg::checks
