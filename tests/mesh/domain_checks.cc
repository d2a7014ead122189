#include "domain_checks.h"

#include "base/communicator.h"
#include "support/shuffle.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <set>

namespace wgmg::checks
{
namespace
{
Position minus(const Position &a, const Position &b)
{
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

Position cross(const Position &a, const Position &b)
{
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

double dot(const Position &a, const Position &b)
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/// Of a triangle or of a quadrilateral in lexicographic order.
Position area_vector(const std::vector<Position> &x)
{
  const Position twice = x.size() == 3 ? cross(minus(x[1], x[0]), minus(x[2], x[0]))
                                       : cross(minus(x[3], x[0]), minus(x[2], x[1]));
  return {twice[0] / 2, twice[1] / 2, twice[2] / 2};
}

/// The two-point Gauss rule is exact for the Jacobian of a trilinear map.
double hexahedron_volume(const std::vector<Position> &x)
{
  double volume = 0;
  for (int q = 0; q < 8; ++q) {
    std::array<Position, 3> tangents = {};
    for (int axis = 0; axis < 3; ++axis)
      for (int v = 0; v < 8; ++v) {
        double weight = (v >> axis & 1) != 0 ? 1 : -1;
        for (const int other : {(axis + 1) % 3, (axis + 2) % 3})
          weight *= 0.5 + (((v ^ q) >> other & 1) != 0 ? -0.5 : 0.5) / std::sqrt(3.0);
        for (int d = 0; d < 3; ++d)
          tangents[axis][d] += weight * (x[v][d] - x[0][d]);
      }
    volume += dot(tangents[0], cross(tangents[1], tangents[2])) / 8;
  }
  return volume;
}

CellView cell_of(const CoarseMesh &mesh, const std::size_t c)
{
  CellView cell = {{}, {}, mesh.material_ids[c], mesh.dim};
  for (std::size_t v = 0; v < mesh.vertices_per_cell(); ++v) {
    cell.vertices.push_back(mesh.cells[c * mesh.vertices_per_cell() + v]);
    cell.corners.push_back(mesh.vertices[cell.vertices.back()]);
  }
  return cell;
}

/// Cuts a simplex at its centre.
void stellate(CoarseMesh &mesh, const std::size_t c)
{
  const CellView cell = cell_of(mesh, c);
  const auto centre = Index(mesh.vertices.size());
  mesh.vertices.push_back(cell.centre());
  mesh.cells[c * cell.vertices.size()] = centre;
  for (int replaced = 1; replaced <= mesh.dim; ++replaced) {
    for (int v = 0; v <= mesh.dim; ++v)
      mesh.cells.push_back(v == replaced ? centre : cell.vertices[v]);
    mesh.material_ids.push_back(cell.material_id);
  }
}
} // namespace

double CellView::measure() const
{
  if (dim == 2)
    return area_vector(corners)[2];
  if (corners.size() == 8)
    return hexahedron_volume(corners);
  return dot(area_vector({corners[0], corners[1], corners[2]}), minus(corners[3], corners[0])) / 3;
}

double CellView::diameter() const
{
  double square = 0;
  for (const Position &a : corners)
    for (const Position &b : corners)
      square = std::max(square, dot(minus(a, b), minus(a, b)));
  return std::sqrt(square);
}

Position CellView::centre() const
{
  Position mean = {0, 0, 0};
  for (const Position &corner : corners)
    for (int d = 0; d < 3; ++d)
      mean[d] += corner[d] / double(corners.size());
  return mean;
}

double CellView::shape() const
{
  return std::pow(diameter(), dim) / measure();
}

double FaceView::measure() const
{
  const Position v = corners.size() == 2 ? minus(corners[1], corners[0]) : area_vector(corners);
  return std::sqrt(dot(v, v));
}

CoarseMesh shape_mesh(const Shape shape, const int dim, const CellKind kind, const unsigned int n)
{
  ShapeSettings settings;
  settings.shape = shape;
  settings.dim = dim;
  settings.cells = kind;
  settings.subdivisions = {n, n, n};
  return make_shape(settings);
}

CoarseMesh irregular_box(const int dim, const CellKind kind, const unsigned int seed)
{
  ShapeSettings settings;
  settings.dim = dim;
  settings.cells = kind;
  settings.subdivisions = {dim == 2 ? 4U : 2U, 3, 3};
  CoarseMesh mesh = make_shape(settings);
  for (std::size_t c = 0; c < mesh.n_cells(); ++c)
    mesh.material_ids[c] = cell_of(mesh, c).centre()[0] < 0.5 ? 7 : 0;

  std::mt19937 random(seed);
  std::uniform_real_distribution<double> shift(-0.06, 0.06);
  for (Position &vertex : mesh.vertices)
    for (int d = 0; d < dim; ++d)
      if (0 < vertex[d] && vertex[d] < 1 && !(d == 0 && vertex[d] == 0.5))
        vertex[d] += shift(random);
  for (std::size_t c = 0, n = mesh.n_cells(); c < n; ++c) {
    Index *vertices = &mesh.cells[c * mesh.vertices_per_cell()];
    if (kind == CellKind::hypercube)
      test::turn(vertices, dim, random() % 8, random);
    else {
      std::shuffle(vertices, vertices + dim + 1, random);
      if (random() % 4 == 0)
        stellate(mesh, c);
    }
  }
  test::shuffle_vertices(mesh, random);
  return mesh;
}

Marker at_random(const double share, const unsigned int seed)
{
  return [=](const CellView &cell) {
    const double noise = 1e4 * std::sin(dot(cell.centre(), {127.1, 311.7, 74.7}) + seed);
    return noise - std::floor(noise) < share;
  };
}

Marker at_vertex(const Position &point)
{
  return [=](const CellView &cell) {
    return std::find(cell.corners.begin(), cell.corners.end(), point) != cell.corners.end();
  };
}

void expect_unit_box(const DomainView &mesh, const int dim, MPI_Comm comm)
{
  const internal::Communicator communicator(comm);
  EXPECT_NEAR(communicator.sum(total_measure(mesh)), 1, 1e-11);
  EXPECT_TRUE(std::all_of(mesh.own.begin(), mesh.own.end(),
                          [](const CellView &cell) { return cell.measure() > 0; }));

  std::vector<double> sides(2 * std::size_t(dim), 0);
  std::size_t misplaced = 0;
  for (const FaceView &face : mesh.boundary) {
    sides.at(face.boundary_id) += face.measure();
    for (const Position &corner : face.corners)
      misplaced += corner[face.boundary_id / 2] != face.boundary_id % 2 ? 1 : 0;
  }
  EXPECT_EQ(misplaced, 0U);
  communicator.sum(sides);
  for (const double area : sides)
    EXPECT_NEAR(area, 1, 1e-11);
}

void expect_ancestry(const Ancestry &ancestry, const DomainView &mesh, const CoarseMesh &coarse)
{
  ASSERT_EQ(ancestry.start.size(), ancestry.positions.size() + 1);
  ASSERT_GE(ancestry.positions.size(), mesh.vertices.size());
  EXPECT_TRUE(std::equal(mesh.vertices.begin(), mesh.vertices.end(), ancestry.positions.begin()));

  const std::set<Position> coarse_vertices(coarse.vertices.begin(), coarse.vertices.end());
  std::set<Index> seen;
  std::vector<Index> open;
  for (const CellView &cell : mesh.own)
    open.insert(open.end(), cell.vertices.begin(), cell.vertices.end());
  while (!open.empty()) {
    const Index v = open.back();
    open.pop_back();
    if (!seen.insert(v).second)
      continue;
    CellView parents = {};
    for (Index i = ancestry.start[v]; i < ancestry.start[v + 1]; ++i) {
      open.push_back(ancestry.parents[i]);
      parents.corners.push_back(ancestry.positions.at(open.back()));
    }
    ASSERT_EQ(parents.corners.empty(), coarse_vertices.count(ancestry.positions[v]) == 1);
    const Position off = minus(parents.centre(), ancestry.positions[v]);
    ASSERT_TRUE(parents.corners.empty() || std::sqrt(dot(off, off)) < 1e-14);
  }
}

double total_measure(const DomainView &mesh)
{
  return std::accumulate(mesh.own.begin(), mesh.own.end(), 0.0,
                         [](const double sum, const CellView &c) { return sum + c.measure(); });
}

double worst_shape(const DomainView &mesh)
{
  double worst = 0;
  for (const CellView &cell : mesh.own)
    worst = std::max(worst, cell.shape());
  return worst;
}

std::vector<std::vector<Position>> geometry(const std::vector<CellView> &cells)
{
  std::vector<std::vector<Position>> result;
  for (const CellView &cell : cells) {
    result.push_back(cell.corners);
    std::sort(result.back().begin(), result.back().end());
  }
  std::sort(result.begin(), result.end());
  return result;
}
} // namespace wgmg::checks
