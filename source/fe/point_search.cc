#include "fe/point_search.h"

#include "fe/cell_geometry.h"
#include "fe/mean_normal.h"
#include "fe/polytope/fan.h"
#include "mesh/point_tree.h"

#include <optional>

namespace wgmg::internal
{
namespace
{
/// How far outside the reference cell a point may lie and still count as on its rim.
constexpr double tolerance = 1e-8;

/// The reference point that the cell in the first lane maps to `point`.
std::optional<Position> pull_back(const CellGeometry &geometry, const Position &point)
{
  const ReferenceCell &cell = geometry.reference();
  Position xi = cell.centre();
  double change = 1;
  for (int step = 0; step < (geometry.is_affine() ? 2 : 30) && change > 1e-13; ++step) {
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
  return xi;
}

/// A point of the reference cell near `xi`; itself, if it is inside.
Position clamped(const ReferenceCell &cell, Position xi)
{
  for (double &coordinate : xi)
    coordinate = std::clamp(coordinate, 0.0, 1.0);
  const double sum = xi[0] + xi[1] + xi[2];
  return cell.is_simplex() && sum > 1 ? scaled(xi, 1 / sum) : xi;
}

Position first_lane(const Vec3 &vector)
{
  return in_lane(vector, 0);
}

/// A box that holds a cell with room to spare.
Box bounds(const CellTable &table, const Index cell)
{
  const Box box = table.bounding_box(cell);
  return {shifted(box.lower, box.widths(), -1e-6), shifted(box.upper, box.widths(), 1e-6)};
}

/// Where simplices count negative, they cancel others outside the cell.
bool holds(const Fan &fan, const int dim, const Position &point)
{
  int count = 0;
  for (const auto &[corners, measure] : fan.simplices) {
    std::array<Position, 3> edges = {{{}, {}, {0, 0, 1}}};
    for (int d = 0; d < dim; ++d)
      edges[d] = difference(fan.position(corners[d + 1]), fan.position(corners[0]));
    Position xi = {};
    for (int d = 0; d < dim; ++d) {
      const Position normal = cross(edges[(d + 1) % 3], edges[(d + 2) % 3]);
      xi[d] = dot(difference(point, fan.position(corners[0])), normal) / dot(edges[d], normal);
    }
    const double inside = std::min({xi[0], xi[1], dim == 3 ? xi[2] : 1, 1 - xi[0] - xi[1] - xi[2]});
    count += measure > 0 && inside >= -tolerance ? 1 : measure < 0 && inside > tolerance ? -1 : 0;
  }
  return count > 0;
}

/// How far outside a cell, in reference coordinates, a point may lie in a gap that curves leave.
double gap_at(const CellTable &table, const Index cell, const std::optional<Position> &xi)
{
  for (int d = 0; d < table.reference.dim && xi && !table.subfaces.empty(); ++d)
    if (((*xi)[d] < 0 || (*xi)[d] > 1) &&
        table.face(cell, 2 * d + ((*xi)[d] > 1 ? 1 : 0)) >= table.n_faces)
      return 0.2;
  return table.curved.contains(cell) ? 0.01 : 0;
}

/// The reference point on a side that is nearest to `point`, by projected Gauss-Newton steps.
Position nearest_on_side(const CellGeometry &geometry, const unsigned int side,
                         const Position &point)
{
  const ReferenceCell &cell = geometry.reference();
  Position on_face = cell.face().centre();
  for (int step = 0; step < 40; ++step) {
    const int axis = step % (cell.dim - 1);
    const Position xi = cell.on_face(side, {on_face})[0];
    const Position tangent =
        first_lane(combine(geometry.jacobian(xi), broadcast(cell.face_tangent(side, axis))));
    on_face[axis] +=
        dot(difference(point, first_lane(geometry.point(xi))), tangent) / dot(tangent, tangent);
    on_face = clamped(cell.face(), on_face);
  }
  return cell.on_face(side, {on_face})[0];
}

/// Adds the hit on the boundary that is nearest among all ranks, if it is within reach.
bool move_to_boundary(const CellTable &table, const Position &point, const std::size_t number,
                      const double reach, std::vector<LocatedPoint> &hits)
{
  CellGeometry geometry(table);
  double least = std::numeric_limits<double>::max();
  LocatedPoint nearest = {};
  for (const BoundaryFace &face : table.boundary) {
    geometry.reinit(consecutive_cells(face.cell, face.cell + 1));
    if (distance(table.centre(face.cell, face.side), point) > reach + geometry.diameter()[0])
      continue;
    const Position xi = nearest_on_side(geometry, face.side, point);
    if (const double gap = distance(first_lane(geometry.point(xi)), point); gap < least) {
      least = gap;
      nearest = {number, face.cell, xi};
    }
  }
  const bool is_mine = least == table.communicator().min(least) && least <= reach;
  if (is_mine)
    hits.push_back(nearest);
  return is_mine;
}
} // namespace

PointSearch::PointSearch(const CellTable &table, const std::vector<Position> &points,
                         const double reach)
    : table(table), points(points), n_cells(points.size(), 0.0), is_moved(points.size())
{
  const PointTree tree = make_tree(points);
  CellGeometry geometry(table);
  Fan fan(table);
  std::vector<LocatedPoint> near_misses;
  for (Index cell = 0; cell < table.n_cells && !points.empty(); ++cell) {
    const auto [low, high] = bounds(table, cell);
    for_each_within(tree, {tree_point(low), tree_point(high)}, [&](const Index p) {
      if (table.polytopes) {
        fan.reinit(cell);
        if (holds(fan, table.reference.dim, points[p])) {
          hits.push_back({p, cell, table.frames[cell](points[p])});
          ++n_cells[p];
        }
        return;
      }
      geometry.reinit(consecutive_cells(cell, cell + 1));
      const std::optional<Position> xi = pull_back(geometry, points[p]);
      const double miss = xi ? distance(*xi, clamped(table.reference, *xi)) : 1;
      if (miss <= tolerance) {
        hits.push_back({p, cell, *xi});
        ++n_cells[p];
      } else if (miss <= gap_at(table, cell, xi))
        near_misses.push_back({p, cell, *xi});
    });
  }
  table.communicator().sum(n_cells);

  // A true curve runs slightly beside the cells that follow it, and parts them at a hanging face.
  std::vector<double> n_near(points.size());
  for (const LocatedPoint &miss : near_misses)
    if (n_cells[miss.number] == 0) {
      hits.push_back(miss);
      ++n_near[miss.number];
    }
  table.communicator().sum(n_near);
  std::transform(n_near.begin(), n_near.end(), n_cells.begin(), n_cells.begin(), std::plus<>());
  for (std::size_t p = 0; p < points.size() && reach > 0 && !table.polytopes; ++p)
    if (n_cells[p] == 0) {
      n_cells[p] =
          table.communicator().sum(move_to_boundary(table, points[p], p, reach, hits) ? 1 : 0);
      is_moved[p] = n_cells[p] > 0;
    }
}

std::vector<std::vector<double>> crossings(const CellTable &table,
                                           const std::vector<std::array<Position, 2>> &segments)
{
  std::vector<std::pair<TreeBox, Index>> boxes;
  for (const auto &[from, to] : segments) {
    const Box box = bounding_box(std::vector{from, to});
    boxes.emplace_back(TreeBox(tree_point(box.lower), tree_point(box.upper)), Index(boxes.size()));
  }
  const boost::geometry::index::rtree<std::pair<TreeBox, Index>, boost::geometry::index::linear<16>>
      tree(boxes);

  std::vector<std::array<double, 2>> found; // the number of a segment, and a parameter
  for (Index cell = 0; cell < table.n_cells && !segments.empty(); ++cell) {
    const Box box = bounds(table, cell);
    boxes.clear();
    tree.query(
        boost::geometry::index::intersects(TreeBox(tree_point(box.lower), tree_point(box.upper))),
        std::back_inserter(boxes));
    for (const auto &[unused, s] : boxes) {
      const Position &from = segments[s][0], along = difference(segments[s][1], from);
      double enter = 0, leave = 1;
      for (int d = 0; d < 3; ++d)
        if (along[d] != 0) {
          const double a = (box.lower[d] - from[d]) / along[d],
                       b = (box.upper[d] - from[d]) / along[d];
          enter = std::max(enter, std::min(a, b));
          leave = std::min(leave, std::max(a, b));
        }
      // A warped face counts as the plane at its centre.
      for (unsigned int side = 0; side < table.n_sides(cell) && enter <= leave; ++side) {
        const Position normal = area_vector(table, cell, side);
        const double t =
            dot(difference(table.centre(cell, side), from), normal) / dot(along, normal);
        if (t >= enter && t <= leave)
          found.push_back({double(s), t});
      }
    }
  }

  found = table.communicator().gather_everywhere(found);
  std::sort(found.begin(), found.end());
  std::vector<std::vector<double>> cuts(segments.size(), {0});
  for (const auto &[s, t] : found)
    if (std::vector<double> &own = cuts[std::size_t(s)]; t - own.back() > 1e-10 && t < 1 - 1e-10)
      own.push_back(t);
  for (std::vector<double> &own : cuts)
    own.push_back(1);
  return cuts;
}
} // namespace wgmg::internal
