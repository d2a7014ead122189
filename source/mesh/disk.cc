#include "mesh/disk.h"

#include <cmath>

namespace wgmg::internal
{
namespace
{
Position on_circle(const double turns, const double radius = 1)
{
  const double angle = 2 * M_PI * turns;
  return {radius * std::cos(angle), radius * std::sin(angle), 0};
}

/// (1 - t) a + t b.
Position blend(const Position &a, const Position &b, const double t)
{
  return {(1 - t) * a[0] + t * b[0], (1 - t) * a[1] + t * b[1], 0};
}

/// A grid of n x n cells on a square with bulging sides, whose corners lie on the diagonals. The
/// bulge shares the angle at a corner more evenly among its three cells.
void add_core(CoarseMesh &mesh, const Index n)
{
  constexpr double half_side = 0.4, bulge = 0.12;
  for (Index j = 0; j <= n; ++j)
    for (Index i = 0; i <= n; ++i) {
      const double x = 2.0 * i / n - 1, y = 2.0 * j / n - 1;
      mesh.vertices.push_back({half_side * x * (1 + bulge * (1 - y * y)),
                               half_side * y * (1 + bulge * (1 - x * x)), 0});
      const Index v = j * (n + 1) + i;
      if (i < n && j < n)
        mesh.cells.insert(mesh.cells.end(), {v, v + 1, v + n + 1, v + n + 2});
    }
}

/// The vertices around the core, anticlockwise from its lower right corner.
std::vector<Index> rim_of_core(const Index n)
{
  std::vector<Index> rim(4 * std::size_t(n));
  for (Index k = 0; k < n; ++k) {
    rim[k] = k * (n + 1) + n;
    rim[n + k] = n * (n + 1) + n - k;
    rim[2 * n + k] = (n - k) * (n + 1);
    rim[3 * n + k] = k;
  }
  return rim;
}
} // namespace

void add_disk_of_triangles(CoarseMesh &mesh, const Index n)
{
  // Ring k has 6 k vertices. The rings turn from the hexagons of the equilateral lattice at the
  // centre into the circle.
  const auto vertex = [](const Index k, const Index i) {
    return k == 0 ? 0 : 1 + 3 * k * (k - 1) + i % (6 * k);
  };
  mesh.vertices.push_back({0, 0, 0});
  for (Index k = 1; k <= n; ++k)
    for (Index side = 0; side < 6; ++side)
      for (Index i = 0; i < k; ++i) {
        const double radius = double(k) / n, along = double(i) / k;
        const Position on_hexagon =
            blend(on_circle(side / 6.0, radius), on_circle((side + 1) / 6.0, radius), along);
        mesh.vertices.push_back(blend(on_hexagon, on_circle((side + along) / 6, radius), radius));

        const Index outer = side * k + i, inner = side * (k - 1) + i;
        mesh.cells.insert(mesh.cells.end(),
                          {vertex(k - 1, inner), vertex(k, outer), vertex(k, outer + 1)});
        if (i + 1 < k)
          mesh.cells.insert(mesh.cells.end(),
                            {vertex(k - 1, inner), vertex(k, outer + 1), vertex(k - 1, inner + 1)});
      }
}

void add_disk_of_quadrilaterals(CoarseMesh &mesh, const Index n)
{
  add_core(mesh, n);
  const std::vector<Index> rim = rim_of_core(n);
  const auto around = Index(rim.size()), first = Index(mesh.vertices.size());
  const auto vertex = [&](const Index layer, const Index i) {
    return layer == 0 ? rim[i % around] : first + (layer - 1) * around + i % around;
  };
  for (Index layer = 1; layer <= n; ++layer)
    for (Index i = 0; i < around; ++i) {
      const Position outside = on_circle(double(i) / around - 1.0 / 8);
      mesh.vertices.push_back(blend(mesh.vertices[rim[i]], outside, double(layer) / n));
      mesh.cells.insert(mesh.cells.end(), {vertex(layer - 1, i), vertex(layer, i),
                                           vertex(layer - 1, i + 1), vertex(layer, i + 1)});
    }
}
} // namespace wgmg::internal
