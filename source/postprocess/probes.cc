#include <wgmg/base/errors.h>
#include <wgmg/postprocess/probes.h>

#include "base/messages.h"
#include "fe/cell_geometry.h"
#include "fe/solution_values.h"

#include <numeric>
#include <optional>

namespace wgmg
{
using namespace internal;

namespace
{
/// How far outside the reference cell a point may lie and still count as on its rim.
constexpr double tolerance = 1e-8;

/// The reference point that the cell in the first lane maps to `point`, if that lies in the cell.
std::optional<Position> pull_back(const CellGeometry &geometry, const Position &point)
{
  const ReferenceCell &cell = geometry.reference();
  Position xi = cell.centre();
  double change = 0;
  for (int step = 0; step < (geometry.is_affine() ? 2 : 30); ++step) {
    const Mat3 jacobian = geometry.jacobian(xi);
    const Vec3 update = dots(cofactors(jacobian), subtract(broadcast(point), geometry.point(xi)));
    change = 0;
    for (int d = 0; d < cell.dim; ++d) {
      const double newton_step = update[d][0] / determinant(jacobian)[0];
      xi[d] += newton_step;
      change += std::abs(newton_step);
    }
  }
  if (!geometry.is_affine() && !(change < 1e-4))
    return std::nullopt;
  for (int d = 0; d < cell.dim; ++d)
    if (!(xi[d] >= -tolerance && xi[d] <= 1 + tolerance))
      return std::nullopt;
  if (cell.is_simplex() && cell.hat(0, xi) < -tolerance)
    return std::nullopt;
  return xi;
}

/// The corners of a box that holds a cell with room to spare.
std::array<Position, 2> bounds(const CellTable &table, const Index cell)
{
  Position low = table.vertices[table.vertex(cell, 0)], high = low;
  for (unsigned int v = 1; v < table.reference.n_vertices(); ++v)
    for (int d = 0; d < 3; ++d) {
      low[d] = std::min(low[d], table.vertices[table.vertex(cell, v)][d]);
      high[d] = std::max(high[d], table.vertices[table.vertex(cell, v)][d]);
    }
  for (int d = 0; d < 3; ++d) {
    const double room = 1e-6 * (high[d] - low[d]);
    low[d] -= room;
    high[d] += room;
  }
  return {low, high};
}
} // namespace

Probes::Probes(const WeakSpaceBase &space, const std::vector<Position> &points,
               const std::string &origin)
    : n_cells(points.size(), 0.0)
{
  const CellTable &table = space.table();
  std::vector<std::size_t> by_x(points.size());
  std::iota(by_x.begin(), by_x.end(), 0);
  std::sort(by_x.begin(), by_x.end(),
            [&](const std::size_t a, const std::size_t b) { return points[a][0] < points[b][0]; });

  CellGeometry geometry(table);
  for (Index cell = 0; cell < table.n_cells && !points.empty(); ++cell) {
    const auto [low, high] = bounds(table, cell);
    auto probe =
        std::lower_bound(by_x.begin(), by_x.end(), low[0],
                         [&](const std::size_t p, const double x) { return points[p][0] < x; });
    for (; probe != by_x.end() && points[*probe][0] <= high[0]; ++probe) {
      const Position &point = points[*probe];
      if (point[1] < low[1] || point[1] > high[1] || point[2] < low[2] || point[2] > high[2])
        continue;
      geometry.reinit(consecutive_cells(cell, cell + 1));
      if (const std::optional<Position> xi = pull_back(geometry, point)) {
        hits.push_back({*probe, cell, *xi});
        ++n_cells[*probe];
      }
    }
  }

  table.communicator().sum(n_cells);
  for (std::size_t p = 0; p < points.size(); ++p)
    if (n_cells[p] == 0)
      throw InputError((origin.empty() ? "" : origin + ": ") + "the probe point " +
                       to_text(points[p], table.reference.dim) +
                       " lies outside the mesh.\nMove it inside; a curved boundary is only "
                       "approached by straight faces.");
}

std::vector<double> Probes::values(const Solution &solution) const
{
  const Element &element = solution.space().element();
  std::vector<double> means(n_cells.size(), 0.0);
  for (const Hit &hit : hits) {
    const std::vector<double> basis = element.cell_basis.values({hit.reference_point}).values;
    means[hit.probe] += std::inner_product(basis.begin(), basis.end(),
                                           &solution.values().cells[hit.cell * basis.size()], 0.0) /
                        n_cells[hit.probe];
  }
  solution.space().table().communicator().sum(means);
  return means;
}
} // namespace wgmg
