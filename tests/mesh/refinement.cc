#include "domain_checks.h"

#include <wgmg/base/errors.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace wgmg::checks
{
namespace
{
template <typename Dimension>
class Subdivision : public testing::Test
{
};
template <typename Dimension>
class Bisection : public testing::Test
{
};
template <typename Dimension>
class Hypercubes : public testing::Test
{
};
using Dimensions = testing::Types<std::integral_constant<int, 2>, std::integral_constant<int, 3>>;
TYPED_TEST_SUITE(Subdivision, Dimensions);
TYPED_TEST_SUITE(Bisection, Dimensions);
TYPED_TEST_SUITE(Hypercubes, Dimensions);

void expect_irregular_box(const DomainView &mesh, const int dim)
{
  expect_unit_box(mesh, dim, MPI_COMM_SELF);
  EXPECT_TRUE(std::all_of(mesh.own.begin(), mesh.own.end(), [](const CellView &cell) {
    return cell.material_id == (cell.centre()[0] < 0.5 ? 7U : 0U);
  }));
}

double smallest_diameter(const DomainView &mesh)
{
  double smallest = HUGE_VAL;
  for (const CellView &cell : mesh.own)
    smallest = std::min(smallest, cell.diameter());
  return smallest;
}

CoarseMesh one_tetrahedron(const std::vector<Position> &corners)
{
  CoarseMesh mesh;
  mesh.dim = 3;
  mesh.vertices = corners;
  mesh.cells = {0, 1, 2, 3};
  mesh.material_ids = {0};
  return mesh;
}

TYPED_TEST(Subdivision, GivesTheBoxOfTwiceTheSubdivisions)
{
  constexpr int dim = TypeParam::value;
  ShapeSettings settings = {Shape::box, dim, CellKind::simplex, {0, 0, 0}, {300, 6, 24}, {3, 3, 3}};
  Domain<dim> domain(make_shape(settings));
  domain.refine_uniformly();
  domain.refine_uniformly();
  // Each cell is a path along the axes through one small box.
  for (const std::vector<Position> &path : geometry(view(domain).own))
    for (int d = 0; d < dim; ++d) {
      ASSERT_EQ(path[dim][d] - path[0][d], settings.upper_corner[d] / 12);
      for (int v = 0; v < dim; ++v)
        ASSERT_LE(path[v][d], path[v + 1][d]);
    }
  EXPECT_EQ(domain.n_cells(), dim == 2 ? 2 * 12 * 12 : 6 * 12 * 12 * 12);
}

TYPED_TEST(Subdivision, KeepsTheMeshAndItsShapes)
{
  constexpr int dim = TypeParam::value;
  const CoarseMesh coarse = irregular_box(dim, CellKind::simplex, 1);
  Domain<dim> domain(coarse);
  domain.refine_uniformly();
  const double first = worst_shape(view(domain));
  domain.refine_uniformly();
  domain.refine_uniformly();
  const DomainView mesh = view(domain);
  expect_irregular_box(mesh, dim);
  expect_ancestry(domain.ancestry(), mesh, coarse);
  EXPECT_NEAR(worst_shape(mesh), first, 1e-9 * first);
}

TEST(InnerDiagonal, IsTheShortestWhateverTheVertexOrder)
{
  CoarseMesh mesh = one_tetrahedron({{-1, 0, 0}, {1, 0, 0}, {0, -1, 0.5}, {0.25, 1, 0.5}});
  mesh.refinements = 1;
  const auto expected = geometry(view(Domain<3>(mesh)).own);
  const auto has_diagonal = [](const std::vector<Position> &cell) {
    const std::set<Position> corners(cell.begin(), cell.end());
    return corners.count({0, 0, 0}) + corners.count({0.125, 0, 0.5}) == 2;
  };
  EXPECT_EQ(std::count_if(expected.begin(), expected.end(), has_diagonal), 4);
  while (std::next_permutation(mesh.cells.begin(), mesh.cells.end()))
    EXPECT_EQ(geometry(view(Domain<3>(mesh)).own), expected);
}

TYPED_TEST(Bisection, StaysConforming)
{
  constexpr int dim = TypeParam::value;
  for (unsigned int seed = 0; seed < 4; ++seed) {
    CoarseMesh coarse = irregular_box(dim, CellKind::simplex, seed);
    coarse.refinements = seed % 2;
    Domain<dim> domain(coarse);
    for (unsigned int round = 0; round < 30; ++round) {
      refine_where(domain, at_random(8.0 / double(domain.n_cells()), round));
      expect_irregular_box(view(domain), dim);
    }
    EXPECT_GT(domain.n_cells(), (coarse.n_cells() << dim * coarse.refinements) + 200);
    expect_ancestry(domain.ancestry(), view(domain), coarse);
  }
}

TYPED_TEST(Bisection, StopsWorseningTheShapes)
{
  constexpr int dim = TypeParam::value;
  Domain<dim> domain(irregular_box(dim, CellKind::simplex, 5));
  const double at_start = worst_shape(view(domain));
  double early = at_start;
  for (int round = 0; round < 2 * dim; ++round) {
    refine_where(domain, at_random(1, 0));
    early = std::max(early, worst_shape(view(domain)));
    if (round == dim && dim == 3)
      break;
  }
  EXPECT_LT(early, 4 * at_start);

  // Marks among the smallest cells, to reach deep generations with few cells.
  Domain<dim> deep(irregular_box(dim, CellKind::simplex, 5));
  for (unsigned int round = 0; round < 40; ++round) {
    const DomainView mesh = view(deep);
    EXPECT_LE(worst_shape(mesh), early * (1 + 1e-6)) << "in round " << round;
    const double small = 2 * smallest_diameter(mesh);
    const auto is_small = [&](const CellView &cell) { return cell.diameter() < small; };
    const auto count = std::count_if(mesh.own.begin(), mesh.own.end(), is_small);
    const Marker chosen = at_random(5.0 / double(count), round);
    refine_where(deep, [&](const CellView &cell) { return is_small(cell) && chosen(cell); });
  }
  expect_irregular_box(view(deep), dim);
}

TEST(BisectionOfTetrahedra, MakesFinitelyManyShapes)
{
  CoarseMesh mesh = one_tetrahedron({{0, 0, 0}, {1.1, 0, 0}, {0.3, 0.9, 0}, {0.45, 0.2, 0.7}});
  Domain<3> domain(mesh);
  std::set<long> shapes;
  std::vector<std::size_t> counts;
  for (int generation = 0; generation < 12; ++generation) {
    refine_where(domain, at_random(1, 0));
    for (const CellView &cell : view(domain).own)
      shapes.insert(std::lround(1e4 * cell.shape()));
    counts.push_back(shapes.size());
  }
  EXPECT_LE(counts.back(), 72U);
  EXPECT_EQ(counts.back(), counts[8]);
}

TYPED_TEST(Bisection, CutsABoxAsMaubachDoes)
{
  constexpr int dim = TypeParam::value;
  Domain<dim> domain(shape_mesh(Shape::box, dim, CellKind::simplex, 6));
  const double shape = worst_shape(view(domain));
  for (int round = 0; round < dim; ++round) {
    const GlobalIndex before = domain.n_cells();
    refine_where(domain, at_random(1, 0));
    EXPECT_EQ(domain.n_cells(), 2 * before);
  }
  EXPECT_NEAR(worst_shape(view(domain)), shape, 1e-9);
}

TYPED_TEST(Bisection, CutsOnlyTheMarkedCellAndItsClosure)
{
  constexpr int dim = TypeParam::value;
  Domain<dim> domain(shape_mesh(Shape::box, dim, CellKind::simplex, 3));
  const DomainView before = view(domain);
  std::vector<bool> marked(before.own.size(), false);
  domain.refine(marked);
  EXPECT_EQ(domain.n_cells(), before.own.size());
  marked[11] = true;
  domain.refine(marked);
  EXPECT_EQ(domain.n_cells(), before.own.size() + (dim == 2 ? 2 : 6));
  const auto after = geometry(view(domain).own);
  EXPECT_FALSE(std::binary_search(after.begin(), after.end(), geometry({before.own[11]})[0]));
  EXPECT_THROW(domain.refine(marked), std::invalid_argument);
}

TYPED_TEST(Bisection, MayBeFollowedByUniformRefinement)
{
  constexpr int dim = TypeParam::value;
  const CoarseMesh coarse = irregular_box(dim, CellKind::simplex, 6);
  Domain<dim> domain(coarse);
  refine_where(domain, at_random(0.2, 1));
  const GlobalIndex before = domain.n_cells();
  domain.refine_uniformly();
  EXPECT_GE(domain.n_cells(), before << dim);
  EXPECT_LE(domain.n_cells(), before << (2 * dim - 2));
  refine_where(domain, at_random(0.01, 2));
  expect_irregular_box(view(domain), dim);
  expect_ancestry(domain.ancestry(), view(domain), coarse);
}

TYPED_TEST(Bisection, GoesOnToTheLimitOfPrecision)
{
  constexpr int dim = TypeParam::value;
  Domain<dim> domain(shape_mesh(Shape::box, dim, CellKind::simplex, 1));
  const double shape = worst_shape(view(domain));
  GlobalIndex before = 0;
  for (int round = 0; round < 50 * dim; ++round) {
    before = domain.n_cells();
    refine_where(domain, at_vertex({1, 1, dim - 2}));
  }
  const DomainView mesh = view(domain);
  EXPECT_EQ(domain.n_cells(), before);
  EXPECT_LT(smallest_diameter(mesh), 1e-12);
  EXPECT_LT(worst_shape(mesh), 1.1 * shape);
  expect_unit_box(mesh, dim, MPI_COMM_SELF);
}

TYPED_TEST(Hypercubes, KeepTheMeshUnderRandomRefinement)
{
  constexpr int dim = TypeParam::value;
  const CoarseMesh coarse = irregular_box(dim, CellKind::hypercube, 2);
  Domain<dim> domain(coarse);
  for (unsigned int round = 0; round < 4; ++round)
    refine_where(domain, at_random(0.1, round));
  EXPECT_GT(domain.n_cells(), 2 * coarse.n_cells());
  expect_irregular_box(view(domain), dim);
  expect_ancestry(domain.ancestry(), view(domain), coarse);
}

TYPED_TEST(Hypercubes, StopAtTheFinestLevel)
{
  constexpr int dim = TypeParam::value;
  Domain<dim> domain(shape_mesh(Shape::box, dim, CellKind::hypercube, 1));
  GlobalIndex before = 0;
  for (int round = 0; round < 32; ++round) {
    before = domain.n_cells();
    refine_where(domain, at_vertex({0, 0, 0}));
  }
  EXPECT_EQ(domain.n_cells(), before);
  EXPECT_LT(smallest_diameter(view(domain)), dim == 2 ? 3e-9 : 7e-6);
}

TEST(Hexahedra, MayLieFarFromTheOrigin)
{
  const Position lower = {512345.1, 5412345.7, 812345.3};
  const Position upper = {lower[0] + 1, lower[1] + 1, lower[2] + 1};
  const CoarseMesh coarse =
      make_shape({Shape::box, 3, CellKind::hypercube, lower, upper, {6, 6, 6}});
  const DomainView mesh = view(Domain<3>(coarse));
  EXPECT_NEAR(total_measure(mesh), 1, 1e-7);
  EXPECT_EQ(geometry(mesh.own).front().front(), lower);
}

TEST(Ancestry, IsReadFromAnyTriangulation)
{
  const auto count = [](const Ancestry &ancestry, const Index n_parents) {
    int found = 0;
    for (std::size_t v = 0; v < ancestry.positions.size(); ++v)
      found += ancestry.start[v + 1] - ancestry.start[v] == n_parents ? 1 : 0;
    return found;
  };
  const Ancestry cube = ancestry_of_refined_cube<3>(CellKind::hypercube);
  EXPECT_EQ(count(cube, 2), 12);
  EXPECT_EQ(count(cube, 4), 6);
  EXPECT_EQ(count(cube, 8), 1);
  EXPECT_EQ(count(ancestry_of_refined_cube<2>(CellKind::hypercube), 4), 1);
  EXPECT_EQ(count(ancestry_of_refined_cube<2>(CellKind::simplex), 2), 5);
  EXPECT_EQ(count(ancestry_of_refined_cube<3>(CellKind::simplex), 2), 18);
}

TEST(Domain, RefusesWhatItCannotHold)
{
  CoarseMesh mesh = shape_mesh(Shape::box, 2, CellKind::simplex, 1);
  EXPECT_THROW(Domain<3>{mesh}, InputError);
  mesh.refinements = 32;
  EXPECT_THROW(Domain<2>{mesh}, InputError);
  mesh.refinements = 0;
  mesh.cells[0] = 4;
  EXPECT_THROW(Domain<2>{mesh}, InputError);
}
} // namespace
} // namespace wgmg::checks
