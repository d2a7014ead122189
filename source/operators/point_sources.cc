#include "operators/point_sources.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "fe/material_values.h"
#include "fe/point_search.h"
#include "fe/subcells/subcell_values.h"

namespace wgmg::internal
{
namespace
{
/// A point with a share of the rate of a source.
struct SourcePoint
{
  Position position;
  std::size_t source;
  double share;
};

/// A segment is a Gauss rule on each of its parts between faces.
std::vector<SourcePoint> points_of(const WeakSpaceBase &space,
                                   const std::vector<PointSource> &sources)
{
  const Quadrature rule({CellKind::hypercube, 1},
                        space.element().cell.dim * space.element().degree);
  std::vector<std::array<Position, 2>> segments;
  for (const PointSource &source : sources)
    if (source.end)
      segments.push_back({source.position, *source.end});
  const std::vector<std::vector<double>> cuts = crossings(space.table(), segments);

  std::vector<SourcePoint> points;
  for (std::size_t s = 0, segment = 0; s < sources.size(); ++s) {
    const PointSource &source = sources[s];
    if (!source.end) {
      points.push_back({source.position, s, 1});
      continue;
    }
    const std::vector<double> &t = cuts[segment++];
    for (std::size_t k = 1; k < t.size(); ++k)
      for (std::size_t q = 0; q < rule.size(); ++q)
        points.push_back({shifted(source.position, difference(*source.end, source.position),
                                  t[k - 1] + (t[k] - t[k - 1]) * rule.points[q][0]),
                          s, (t[k] - t[k - 1]) * rule.weights[q]});
  }
  return points;
}

/// The points, and after them their copies under all periodic shifts. A point on a periodic side
/// lies in the cells of both sides.
std::vector<Position> with_images(const std::vector<SourcePoint> &points, const Problem &problem)
{
  std::vector<Position> positions(points.size());
  std::transform(points.begin(), points.end(), positions.begin(),
                 [](const SourcePoint &point) { return point.position; });
  std::vector<Position> shifts;
  for (const BoundaryPart &part : problem.boundary_parts)
    if (part.periodic && shifts.size() < 3 && !contains(shifts, part.periodic->shift)) {
      shifts.push_back(part.periodic->shift);
      const std::size_t n = positions.size();
      for (const double sign : {1.0, -1.0})
        for (std::size_t p = 0; p < n; ++p)
          positions.push_back(shifted(positions[p], shifts.back(), sign));
    }
  return positions;
}

/// How well the medium conducts toward a segment: the geometric mean of A across it.
double conductivity_across(const Mat3 &a, const Position &along, const int dim)
{
  const Vec3 t = broadcast(scaled(along, 1 / distance(along, {})));
  const Vec3 n = {t[1], -t[0], 0.0};
  return dim == 2 ? dot(n, dots(a, n))[0] : std::sqrt(dot(t, dots(cofactors(a), t))[0]);
}
} // namespace

void add_point_sources(const WeakSpaceBase &space, const Problem &problem, Array<double> &moments)
{
  const std::vector<PointSource> &sources = problem.point_sources;
  if (sources.empty())
    return;
  const CellTable &table = space.table();
  const std::vector<SourcePoint> points = points_of(space, sources);
  const PointSearch search(table, with_images(points, space.problem()));
  std::vector<double> n_cells(points.size());
  for (std::size_t p = 0; p < search.n_cells.size(); ++p)
    n_cells[p % points.size()] += search.n_cells[p];
  for (std::size_t p = 0; p < points.size(); ++p)
    if (const std::string &origin = sources[points[p].source].origin; search.n_cells[p] == 0)
      throw InputError((origin.empty() ? "" : origin + ": ") + "the source at " +
                       to_text(points[p].position, table.reference.dim) +
                       " lies outside the mesh, or in a cell that is left out.\nMove it inside.");

  std::vector<double> shares, sums(sources.size());
  SubcellValues at_point(table, Quadrature(table.reference, 0));
  CoefficientValues coefficient(space);
  table.communicator().together([&] {
    for (const LocatedPoint &hit : search.hits) {
      const SourcePoint &point = points[hit.number % points.size()];
      shares.push_back(point.share / n_cells[hit.number % points.size()]);
      if (const PointSource &source = sources[point.source];
          source.end && source.is_by_coefficient) {
        // A point on a face is drawn a little way into its cell.
        const Position own = table.polytopes ? search.points[hit.number] : hit.reference_point;
        const Position centre =
            table.polytopes ? table.frames[hit.cell].centre : table.reference.centre();
        const Subcell inside = {hit.cell, false, shifted(own, difference(centre, own), 1e-6)};
        at_point.reinit(&inside, 1);
        coefficient.reinit(at_point.cells, at_point.points);
        shares.back() *= conductivity_across(
            coefficient[0], difference(*source.end, source.position), table.reference.dim);
      }
      sums[point.source] += shares.back();
    }
  });
  table.communicator().sum(sums);

  for (std::size_t h = 0; h < shares.size(); ++h) {
    const LocatedPoint &hit = search.hits[h];
    const std::size_t s = points[hit.number % points.size()].source;
    const Matrix basis = space.element().cell_basis.values({hit.reference_point});
    for (std::size_t i = 0; i < basis.columns; ++i)
      moments[hit.cell * basis.columns + i] += sources[s].rate * shares[h] / sums[s] * basis(0, i);
  }
}
} // namespace wgmg::internal
