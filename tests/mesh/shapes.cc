#include "domain_checks.h"

#include <wgmg/base/errors.h>

#include <gmock/gmock.h>

#include <cmath>

namespace wgmg::checks
{
namespace
{
constexpr std::array<CellKind, 2> kinds = {CellKind::simplex, CellKind::hypercube};

double perimeter(const DomainView &mesh)
{
  double sum = 0;
  for (const FaceView &face : mesh.boundary)
    sum += face.measure();
  return sum;
}

/// The smallest and the largest angle at a corner of a cell, in degrees.
std::pair<double, double> angles(const DomainView &mesh)
{
  std::pair<double, double> range = {180, 0};
  for (const CellView &cell : mesh.own) {
    std::vector<Position> x = cell.corners;
    if (x.size() == 4)
      std::swap(x[2], x[3]);
    for (std::size_t i = 0; i < x.size(); ++i) {
      const Position &a = x[(i + 1) % x.size()], &b = x[(i + x.size() - 1) % x.size()];
      const double radians =
          std::atan2(b[1] - x[i][1], b[0] - x[i][0]) - std::atan2(a[1] - x[i][1], a[0] - x[i][0]);
      const double degrees = std::fmod(radians * 180 / M_PI + 360, 360);
      range = {std::min(range.first, degrees), std::max(range.second, degrees)};
    }
  }
  return range;
}

void expect_refusal(const ShapeSettings &settings, const std::string &words)
{
  EXPECT_THAT([&] { make_shape(settings); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr(words)));
}

TEST(Shapes, BoxHasNumberedSides)
{
  for (const CellKind kind : kinds) {
    expect_unit_box(view(Domain<2>(shape_mesh(Shape::box, 2, kind, 6))), 2, MPI_COMM_SELF);
    expect_unit_box(view(Domain<3>(shape_mesh(Shape::box, 3, kind, 6))), 3, MPI_COMM_SELF);
  }
  EXPECT_EQ(shape_mesh(Shape::box, 2, CellKind::simplex, 1).boundaries.at(2).name, "bottom");
  const PhysicalGroup back = shape_mesh(Shape::box, 3, CellKind::simplex, 1).boundaries.at(3);
  EXPECT_EQ(back.name, "back");
  EXPECT_EQ(back.number, 3);
  EXPECT_THAT(back.ids, testing::ElementsAre(3));
}

TEST(Shapes, SharedFactorsOfTwoBecomeRefinements)
{
  ShapeSettings settings;
  settings.subdivisions = {12, 8, 1};
  const CoarseMesh mesh = make_shape(settings);
  EXPECT_EQ(mesh.refinements, 2U);
  EXPECT_EQ(mesh.n_cells(), 12U);
  EXPECT_EQ(Domain<2>(mesh).n_cells(), 192U);
  EXPECT_EQ(shape_mesh(Shape::disk, 2, CellKind::simplex, 4).refinements, 0U);
}

TEST(Shapes, LShapeAndFicheraLackTheirCorner)
{
  for (const CellKind kind : kinds) {
    const DomainView l_shape = view(Domain<2>(shape_mesh(Shape::l_shape, 2, kind, 3)));
    EXPECT_NEAR(total_measure(l_shape), 3, 1e-12);
    EXPECT_NEAR(perimeter(l_shape), 8, 1e-12);
    for (const CellView &cell : l_shape.own)
      EXPECT_TRUE(cell.centre()[0] < 0 || cell.centre()[1] > 0);

    const DomainView fichera = view(Domain<3>(shape_mesh(Shape::fichera, 3, kind, 2)));
    EXPECT_NEAR(total_measure(fichera), 7, 1e-12);
    EXPECT_NEAR(perimeter(fichera), 24, 1e-12);
    for (const CellView &cell : fichera.own)
      EXPECT_LT(std::min({cell.centre()[0], cell.centre()[1], cell.centre()[2]}), 0);
  }
}

TEST(Shapes, DiskIsWellShaped)
{
  for (const unsigned int n : {1, 2, 3, 8, 21}) {
    const DomainView triangles = view(Domain<2>(shape_mesh(Shape::disk, 2, CellKind::simplex, n)));
    EXPECT_EQ(triangles.own.size(), 6 * n * n);
    EXPECT_NEAR(total_measure(triangles), 3 * n * std::sin(M_PI / (3 * n)), 1e-12);
    EXPECT_GT(angles(triangles).first, 43);
    EXPECT_LT(angles(triangles).second, 90);

    const DomainView quads = view(Domain<2>(shape_mesh(Shape::disk, 2, CellKind::hypercube, n)));
    EXPECT_NEAR(total_measure(quads), 2 * n * std::sin(M_PI / (2 * n)), 1e-12);
    EXPECT_GT(angles(quads).first, 44);
    EXPECT_LT(angles(quads).second, 136);
  }
}

TEST(Shapes, DiskStaysRound)
{
  for (const CellKind kind : kinds) {
    Domain<2> domain(shape_mesh(Shape::disk, 2, kind, 1));
    domain.refine_uniformly();
    for (unsigned int round = 0; round < 28; ++round) {
      const Position point = view(domain).boundary.front().corners.front();
      refine_where(domain, round < 3 ? at_random(0.3, round) : at_vertex(point));
    }
    domain.refine_uniformly();
    const DomainView mesh = view(domain);
    for (const FaceView &face : mesh.boundary)
      for (const Position &corner : face.corners)
        EXPECT_NEAR(std::hypot(corner[0], corner[1]), 1, 1e-13);
    EXPECT_NEAR(total_measure(mesh), M_PI, 0.08);
    EXPECT_LT(worst_shape(mesh), 9);
  }
}

TEST(Shapes, BadSettingsAreRefused)
{
  expect_refusal({Shape::fichera, 2}, "Set Dimension = 3");
  expect_refusal({Shape::l_shape, 3}, "Set Dimension = 2");
  expect_refusal({Shape::disk, 3}, "Set Dimension = 2");
  expect_refusal({Shape::box, 1}, "2 or 3");
  expect_refusal({Shape::box, 2, CellKind::simplex, {0, 1, 0}}, "along y");
  expect_refusal({Shape::box, 2, CellKind::simplex, {}, {1, 1, 1}, {2, 0, 1}}, "zero");
  expect_refusal({Shape::disk, 2, CellKind::simplex, {}, {1, 1, 1}, {2, 3, 1}}, "rings");
  for (const Shape shape : {Shape::box, Shape::l_shape, Shape::disk})
    expect_refusal({shape, 2, CellKind::simplex, {}, {1, 1, 1}, {2147483649U, 2147483649U, 1}},
                   "can be numbered");
}
} // namespace
} // namespace wgmg::checks
