#include "mesh/polytope_support.h"

#include "mesh/periodic_pairing.h"
#include "mesh/polytope/side_loops.h"

namespace wgmg::polytope_tests
{
namespace
{
/// Marks by position, so that the ranks do not matter.
template <int dim>
void refine_at_random(Domain<dim> &domain, const int seed)
{
  const PolytopePartition &part = *domain.polytopes();
  std::vector<bool> marked;
  for (Index cell = part.begin(); cell < part.end(); ++cell)
    marked.push_back(part.mesh.n_cells() < 4 ||
                     std::sin(seed + dot(cell_centre(part.mesh, cell), {9173, 5281, 7717})) > 0.3);
  const GlobalIndex expected =
      domain.n_cells() + part.communicator.total(std::count(marked.begin(), marked.end(), true));
  domain.refine(marked);
  EXPECT_EQ(domain.n_cells(), expected);
}

void expect_paired(const CoarseMesh &mesh)
{
  ASSERT_EQ(int(mesh.periodic.size()), mesh.dim);
  for (const PeriodicPair &pair : mesh.periodic)
    for (const auto &[side, image] : periodic_sides(mesh, pair)) {
      ASSERT_NE(std::max(side, image), invalid_index);
      EXPECT_EQ(Sides(mesh).vertices(side).size(), Sides(mesh).vertices(image).size());
    }
}

CoarseMesh periodic_voronoi(const int dim, const unsigned int n)
{
  CoarseMesh mesh = unit_shape(Shape::voronoi, dim, n);
  for (unsigned int d = 0; int(d) < dim; ++d)
    make_periodic(mesh, {2 * d}, {2 * d + 1});
  return mesh;
}

/// One cell: a comb with three teeth, of area 11 and perimeter 24, or the prism of height 1 on it.
CoarseMesh comb(const int dim)
{
  CoarseMesh mesh;
  mesh.dim = dim;
  mesh.kind = CellKind::polytope;
  mesh.vertices = {{0, 0}, {5, 0}, {5, 3}, {4, 3}, {4, 1}, {3, 1},
                   {3, 3}, {2, 3}, {2, 1}, {1, 1}, {1, 3}, {0, 3}};
  Lists sides;
  std::array<std::vector<Index>, 2> lids;
  for (Index a = 0; a < 12; ++a) {
    const Index b = (a + 1) % 12;
    sides.push_back(dim == 2 ? std::vector{b, a} : std::vector{a, b, b + 12, a + 12});
    lids[0].push_back(a);
    lids[1].push_back(a + 12);
    if (dim == 3)
      mesh.vertices.push_back(shifted(mesh.vertices[a], {0, 0, 1}));
  }
  for (int lid = 0; lid < 2 && dim == 3; ++lid)
    sides.push_back(lids[lid]);
  mesh.cells = sides.entries;
  mesh.side_starts = sides.starts;
  mesh.first_sides = {0, sides.size()};
  mesh.material_ids = {0};
  return mesh;
}

template <typename Dimension>
class Polytopes : public testing::Test
{
};
using PolytopeDimensions =
    testing::Types<std::integral_constant<int, 2>, std::integral_constant<int, 3>>;
TYPED_TEST_SUITE(Polytopes, PolytopeDimensions, );

TYPED_TEST(Polytopes, VoronoiCellsFillTheBoxAndPairUp)
{
  constexpr int dim = TypeParam::value;
  for (const unsigned int n : {1, 2, 3, 4, 5, 6, 9}) {
    const CoarseMesh mesh = periodic_voronoi(dim, n);
    EXPECT_EQ(mesh.n_cells(), std::pow(n, dim));
    for (const auto &[id, area] : expect_fills(mesh, 1, 2 * dim).areas_by_id)
      EXPECT_NEAR(area, 1, 1e-12) << id;
    expect_paired(mesh);
  }
}

TYPED_TEST(Polytopes, UniformRefinementDoublesTheSeedsUnlessTheMeshWasEdited)
{
  constexpr int dim = TypeParam::value;
  CoarseMesh mesh = periodic_voronoi(dim, 3);
  mesh.refinements = 1;
  const Domain<dim> domain(mesh);
  EXPECT_EQ(domain.polytopes()->mesh.vertices,
            Domain<dim>(unit_shape(Shape::voronoi, dim, 6)).polytopes()->mesh.vertices);
  expect_paired(domain.polytopes()->mesh);
  EXPECT_THAT(refusal_of([&] { domain.triangulation(); }), testing::HasSubstr("polytopes"));

  mesh.periodic.clear();
  for (Position &vertex : mesh.vertices)
    vertex = scaled(vertex, 2);
  const Domain<dim> moved(mesh);
  EXPECT_EQ(moved.n_cells(), std::pow(6, dim));
  expect_fills(moved.polytopes()->mesh, 1 << dim, dim << dim);
}

TYPED_TEST(Polytopes, BisectionStaysConformingAndPeriodic)
{
  constexpr int dim = TypeParam::value;
  for (const unsigned int n : {1, 2, 5}) {
    Domain<dim> domain(periodic_voronoi(dim, n)), alone(periodic_voronoi(dim, n), MPI_COMM_SELF);
    for (int seed = 0; seed < 12 - int(n); ++seed) {
      refine_at_random(domain, seed);
      refine_at_random(alone, seed);
    }
    const CoarseMesh &mesh = domain.polytopes()->mesh;
    for (const auto &[id, area] : expect_fills(mesh, 1, 2 * dim).areas_by_id)
      EXPECT_NEAR(area, 1, 1e-12) << id;
    expect_paired(mesh);
    EXPECT_EQ(hash_of(mesh), hash_of(alone.polytopes()->mesh));
  }
}

TYPED_TEST(Polytopes, BisectionKeepsMaterialsAndInnerFaces)
{
  constexpr int dim = TypeParam::value;
  CoarseMesh mesh = unit_shape(Shape::box, dim, 2);
  const Sides sides(mesh);
  Topology topology = topology_of(mesh);
  for (Index cell = 0; cell < mesh.n_cells(); ++cell)
    mesh.material_ids[cell] = cell_centre(mesh, cell)[0] < 0.5 ? 3 : 4;
  for (Index side = 0; side < sides.size(); ++side)
    if (sides.centre(side)[0] == 0.5 && side < topology.across[side])
      topology.inner.emplace_back(side, 9);
  set_topology(mesh, topology);

  Domain<dim> domain(mesh);
  domain.refine_uniformly();
  EXPECT_EQ(domain.polytopes()->mesh.vertices.size(), std::pow(5, dim));
  for (int seed = 0; seed < 4; ++seed)
    refine_at_random(domain, seed);
  Census census = expect_fills(domain.polytopes()->mesh, 1, 2 * dim);
  EXPECT_NEAR(census.volumes[3], 0.5, 1e-12);
  EXPECT_NEAR(census.areas_by_id[9], 1, 1e-12);
}

TYPED_TEST(Polytopes, CellsThatAreNotConvexAreBisectedInEitherOrientation)
{
  constexpr int dim = TypeParam::value;
  Domain<dim> domain(comb(dim));
  for (int seed = 0; seed < 12; ++seed)
    refine_at_random(domain, seed);
  expect_fills(domain.polytopes()->mesh, 11, dim == 2 ? 24 : 46);
}

TYPED_TEST(Polytopes, SimplicesAndCutVoronoiCellsBecomePolytopes)
{
  constexpr int dim = TypeParam::value;
  for (const Shape shape : {Shape::box, Shape::voronoi}) {
    CoarseMesh mesh = unit_shape(shape, dim, 5, CellKind::simplex);
    ASSERT_EQ(mesh.kind, CellKind::simplex);
    make_periodic(mesh, {0}, {1});
    as_polytopes(mesh);
    EXPECT_NEAR(expect_fills(mesh, 1, 2 * dim).areas_by_id[3], 1, 1e-12);
  }
}

TYPED_TEST(Polytopes, AnOpenCellIsNamed)
{
  constexpr int dim = TypeParam::value;
  CoarseMesh mesh = comb(dim);
  mesh.side_starts.pop_back();
  mesh.cells.resize(mesh.side_starts.back());
  --mesh.first_sides[1];
  EXPECT_THAT(refusal_of([&] { Domain<dim>{mesh}; }), testing::ContainsRegex("cell 0 .* is open"));
}

TEST(WarpedFaces, AreSplitAndBisected)
{
  CoarseMesh mesh = unit_shape(Shape::box, 3, 3);
  for (Position &x : mesh.vertices)
    x = shifted(x, {1, -2, 3}, 2 * x[0] * (1 - x[0]) * x[1] * (1 - x[1]) * x[2] * (1 - x[2]));
  Domain<3> domain(mesh);
  for (int seed = 0; seed < 6; ++seed)
    refine_at_random(domain, seed);
  const Census census(domain.polytopes()->mesh);
  EXPECT_NEAR(census.surface, 6, 1e-12);
  EXPECT_EQ(census.n_open_edges, 0);
  EXPECT_GT(census.warp, 1e-4);

  split_warped_faces(mesh);
  expect_fills(mesh, 1, 6);
  EXPECT_THAT(mesh.remarks, testing::ElementsAre(testing::HasSubstr("cut into triangles")));
}

TEST(WarpedFaces, DoNotTurnFlatCellsInsideOut)
{
  CoarseMesh mesh = unit_shape(Shape::box, 3, 5);
  for (Position &x : mesh.vertices)
    x = {1000 * x[0], 1000 * x[1], 15 * x[2] + 20 * std::sin(7 * x[0]) * std::sin(5 * x[1])};
  mesh.refinements = 1;
  const Domain<3> domain(mesh);
  ASSERT_EQ(domain.n_cells(), 1000U);
  for (Index cell = 0; cell < 1000; ++cell)
    EXPECT_GT(inertia_of(domain.polytopes()->mesh, cell).volume(), 0.3 * 15000);
}
} // namespace
} // namespace wgmg::polytope_tests
