// The topology of a coarse mesh, and the edits that go through it.

#include "domain_checks.h"

#include <wgmg/mesh/editing.h>

#include "base/positions.h"
#include "mesh/gmsh_support.h"
#include "mesh/topology.h"
#include "support/bad_input.h"

#include <set>

namespace wgmg::checks
{
namespace
{
using namespace internal;
using gmsh_test::check_mesh;
using gmsh_test::measure_of;
using testing::HasSubstr;
using testing_input::error_of;

constexpr unsigned int wall = sealed_boundary_id + 1;

template <typename Check>
void for_each_family(const Check &check)
{
  for (const int dim : {2, 3})
    for (const CellKind kind : {CellKind::simplex, CellKind::hypercube}) {
      SCOPED_TRACE(testing::Message() << dim << "D, kind " << int(kind));
      check(dim, kind);
    }
}

/// The box (0, n)^dim in unit boxes, with the first coordinate of each cell as its element data.
CoarseMesh grid(const int dim, const CellKind kind, const unsigned int n)
{
  const double w = n;
  CoarseMesh mesh = make_shape({Shape::box, dim, kind, {}, {w, w, w}, {n, n, n}, false});
  ElementData &data = mesh.element_data.emplace_back();
  for (Index cell = 0; cell < mesh.n_cells(); ++cell)
    data.values.push_back(std::floor(cell_centre(mesh, cell)[0]));
  return mesh;
}

void expect_data_in_place(const CoarseMesh &mesh)
{
  ASSERT_EQ(mesh.element_data.at(0).values.size(), mesh.n_cells());
  for (Index cell = 0; cell < mesh.n_cells(); ++cell)
    EXPECT_EQ(mesh.element_data[0].values[cell], std::floor(cell_centre(mesh, cell)[0]));
}

/// Lists the inner faces on the plane x = 2 whose other coordinates lie between `from` and `to`.
long add_wall(CoarseMesh &mesh, const double from, const double to)
{
  const Sides sides(mesh);
  const std::vector<Index> across = topology_of(mesh).across;
  for (Index side = 0; side < sides.size(); ++side)
    if (const Position x = sides.centre(side); across[side] < side && x[0] == 2 && from < x[1] &&
                                               x[1] < to && from < x[mesh.dim - 1] &&
                                               x[mesh.dim - 1] < to) {
      const SideVertices face = sides.vertices(side);
      list_face(mesh, {face.begin(), face.size()}, wall, true);
    }
  return long(mesh.inner_ids.size());
}

long faces_with(const CoarseMesh &mesh, const unsigned int id)
{
  return std::count(mesh.boundary_ids.begin(), mesh.boundary_ids.end(), id);
}

/// The topology that an edit has left must be the one that the arrays give.
void expect_true_topology(const CoarseMesh &mesh)
{
  CoarseMesh bare = mesh;
  bare.topology.reset();
  EXPECT_EQ(topology_of(mesh).across, topology_of(bare).across);
  EXPECT_EQ(topology_of(mesh).boundary, topology_of(bare).boundary);
  EXPECT_EQ(topology_of(mesh).inner, topology_of(bare).inner);
  EXPECT_EQ(check_mesh(mesh), 0);
}

std::vector<bool> outside(const CoarseMesh &mesh, const Position &centre)
{
  std::vector<bool> stays;
  for (Index cell = 0; cell < mesh.n_cells(); ++cell) {
    const Position x = cell_centre(mesh, cell);
    stays.push_back(std::abs(x[0] - centre[0]) > 0.5 || std::abs(x[1] - centre[1]) > 0.5);
  }
  return stays;
}

TEST(Topology, PairsTheSidesOfEachInnerFace)
{
  for_each_family([](const int dim, const CellKind kind) {
    const CoarseMesh mesh = irregular_box(dim, kind, 5);
    const Sides sides(mesh);
    std::map<std::set<Index>, std::vector<Index>> faces;
    for (Index side = 0; side < sides.size(); ++side) {
      const SideVertices face = sides.vertices(side);
      faces[{face.begin(), face.end()}].push_back(side);
    }
    for (const auto &[vertices, own] : faces)
      EXPECT_EQ(topology_of(mesh).across[own[0]], own.size() == 2 ? own[1] : invalid_index);
    for (const auto &[side, id] : topology_of(mesh).boundary)
      EXPECT_EQ(sides.centre(side)[id / 2], id % 2);
  });
}

TEST(Topology, IsKeptUntilTheArraysChange)
{
  CoarseMesh mesh = grid(2, CellKind::hypercube, 2);
  const Topology *first = &topology_of(mesh);
  const CoarseMesh copy = mesh;
  mesh.vertices[0][0] = -0.1;
  EXPECT_EQ(&topology_of(mesh), first);

  std::replace(mesh.boundary_ids.begin(), mesh.boundary_ids.end(), 3, 9);
  EXPECT_TRUE(has_boundary(mesh, {9}));
  std::swap_ranges(mesh.cells.begin(), mesh.cells.begin() + 4, mesh.cells.begin() + 4);
  EXPECT_EQ(topology_of(mesh).across[0], 5);
  EXPECT_EQ(&topology_of(copy), first);
  EXPECT_EQ(first->across[0], invalid_index);

  mesh.cells.back() = 99;
  EXPECT_THAT(error_of([&] { cut_along(mesh, {}); }), HasSubstr("do not fit"));
}

TEST(CutAlong, AWallThroughTheMeshDoublesItsVertices)
{
  for_each_family([](const int dim, const CellKind kind) {
    CoarseMesh mesh = grid(dim, kind, 4);
    const long n_faces = add_wall(mesh, 0, 4);
    cut_along(mesh, {wall + 1});
    EXPECT_EQ(faces_with(mesh, wall), 0);
    cut_along(mesh, {wall});
    EXPECT_EQ(faces_with(mesh, wall), 2 * n_faces);
    EXPECT_EQ(mesh.vertices.size(), dim == 2 ? 30 : 150);
    expect_true_topology(mesh);
  });
}

TEST(CutAlong, AWallThatEndsInsideKeepsItsRim)
{
  for_each_family([](const int dim, const CellKind kind) {
    CoarseMesh mesh = grid(dim, kind, 4);
    add_wall(mesh, 1, 3);
    const std::size_t before = mesh.vertices.size();
    cut_along(mesh, {wall});
    std::map<Position, int> copies;
    for (const Position &vertex : mesh.vertices)
      ++copies[vertex];
    EXPECT_EQ((copies[{2, 2, dim == 2 ? 0.0 : 2.0}]), 2);
    EXPECT_EQ((copies[{2, 1, dim == 2 ? 0.0 : 2.0}]), 1);
    if (dim == 2 || kind == CellKind::hypercube) {
      EXPECT_EQ(mesh.vertices.size(), before + 1);
    }
    expect_true_topology(mesh);
  });
}

TEST(CutAlong, AWallOfOneFaceSplitsSimplices)
{
  for_each_family([](const int dim, const CellKind kind) {
    CoarseMesh mesh = grid(dim, kind, 3);
    const long n_faces = add_wall(mesh, 1, 2);
    if (kind == CellKind::hypercube) {
      EXPECT_THAT(error_of([&] { cut_along(mesh, {wall}); }), HasSubstr("one cell wide"));
      return;
    }
    cut_along(mesh, {wall});
    EXPECT_EQ(faces_with(mesh, wall), 2 * dim * n_faces);
    EXPECT_NEAR(measure_of(mesh), std::pow(3, dim), 1e-12);
    expect_data_in_place(mesh);
    expect_true_topology(mesh);
  });
}

TEST(KeepCells, SealsWhatItLaysBare)
{
  for_each_family([](const int dim, const CellKind kind) {
    CoarseMesh mesh = grid(dim, kind, 3);
    const long per_side = faces_with(mesh, 0);
    keep_cells(mesh, outside(mesh, {1.5, 1.5, 0}));
    EXPECT_NEAR(measure_of(mesh), dim == 2 ? 8 : 24, 1e-12);
    EXPECT_EQ(faces_with(mesh, sealed_boundary_id), 4 * per_side / 3);
    EXPECT_EQ(faces_with(mesh, 0), per_side);
    expect_data_in_place(mesh);
    expect_true_topology(mesh);
    EXPECT_THAT(error_of([&] { keep_cells(mesh, std::vector<bool>(mesh.n_cells())); }),
                HasSubstr("no cell"));
  });
}

TEST(KeepCells, PartsCellsThatTouchWithoutAFace)
{
  for_each_family([](const int dim, const CellKind kind) {
    CoarseMesh mesh = grid(dim, kind, 2);
    keep_cells(mesh, outside(mesh, {0.5, 1.5, 0}));
    keep_cells(mesh, outside(mesh, {1.5, 0.5, 0}));
    EXPECT_EQ(mesh.vertices.size(), dim == 2 ? 8 : 24);
    expect_true_topology(mesh);
  });
}

TEST(KeepCells, LeavesTheRestOfADiskRound)
{
  CoarseMesh mesh = shape_mesh(Shape::disk, 2, CellKind::simplex, 3);
  const double whole = measure_of(mesh);
  std::vector<bool> stays(mesh.n_cells(), true);
  stays[0] = false;
  keep_cells(mesh, stays);
  mesh.refinements = 4;
  EXPECT_NEAR(total_measure(view(Domain<2>(mesh))), M_PI - (whole - measure_of(mesh)), 1e-3);
}

TEST(MakePeriodic, FindsTheShiftAndMakesExactCopies)
{
  for_each_family([](const int dim, const CellKind kind) {
    CoarseMesh mesh = grid(dim, kind, 3);
    const auto moved = std::find(mesh.vertices.begin(), mesh.vertices.end(), Position{3, 1, 0});
    (*moved)[1] += 1e-6;
    EXPECT_EQ(make_periodic(mesh, {0}, {1}).shift, (Position{3, 0, 0}));
    EXPECT_EQ(*moved, (Position{3, 1, 0}));
    EXPECT_EQ(mesh.periodic.size(), 1);

    (*moved)[1] += 0.01;
    EXPECT_THAT(error_of([&] { make_periodic(mesh, {0}, {1}); }), HasSubstr("do not pair up"));
  });
}

TEST(MakePeriodic, SealsFacesWhosePartnerIsGone)
{
  for_each_family([](const int dim, const CellKind kind) {
    CoarseMesh mesh = grid(dim, kind, 3);
    const long per_side = faces_with(mesh, 0);
    keep_cells(mesh, outside(mesh, {0.5, 0.5, 0}));
    EXPECT_THAT(error_of([&] { make_periodic(mesh, {0}, {1}); }), HasSubstr("do not pair up"));
    EXPECT_EQ(make_periodic(mesh, {0}, {1}, true).shift, (Position{3, 0, 0}));
    EXPECT_EQ(faces_with(mesh, 1), 2 * per_side / 3);
    EXPECT_EQ(faces_with(mesh, sealed_boundary_id), per_side);
    expect_true_topology(mesh);
  });
}
} // namespace
} // namespace wgmg::checks
