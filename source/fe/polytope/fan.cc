#include "fe/polytope/fan.h"

#include "mesh/bounding_box.h"
#include "mesh/polytope/convex_polytope.h"
#include "mesh/polytope/rim_centre.h"

namespace wgmg::internal
{
namespace
{
constexpr Position oblique = {1, 1.6487212707, 0.0027182818};

Position area_of(const Position &a, const Position &b, const Position &c)
{
  return scaled(cross(difference(b, a), difference(c, a)), 0.5);
}
} // namespace

double oblique_height(const Position &point)
{
  return dot(oblique, point);
}

Index Fan::add_centre(const Position &centre)
{
  centres.push_back(centre);
  return Index(table.vertices.size() + centres.size() - 1);
}

/// Joins the hub to each edge of `loop` that does not end in it, unless a triangle would be flat or
/// turned over.
bool Fan::add_triangles_around(const Index hub, const Position &normal)
{
  const std::size_t before = facets.size();
  const double least = (hub < table.vertices.size() ? 1e-6 : 0) * dot(normal, normal);
  for (std::size_t k = 0; k < loop.size(); ++k)
    if (const Index a = loop[k], b = loop[k + 1 < loop.size() ? k + 1 : 0]; a != hub && b != hub) {
      facets.push_back({{hub, a, b}, area_of(position(hub), position(a), position(b))});
      const Position edge = difference(position(b), position(a));
      const double share = dot(facets.back().normal, normal);
      if (share <= least ||
          share * share < 1e-20 * dot(edge, edge) * std::pow(dot(normal, normal), 1.5)) {
        facets.resize(before);
        return false;
      }
    }
  return true;
}

/// Cuts one ear after another off `loop`, always the best shaped.
void Fan::add_ears(const Position &normal)
{
  while (loop.size() > 2) {
    const auto ear = [&](const std::size_t k) {
      return std::array{loop[k], loop[(k + 1) % loop.size()], loop[(k + 2) % loop.size()]};
    };
    const auto area = [&](const Index a, const Index b, const Index c) {
      return dot(area_of(position(a), position(b), position(c)), normal);
    };
    std::pair<double, std::size_t> best = {-HUGE_VAL, 0};
    for (std::size_t k = 0; k < loop.size(); ++k) {
      const std::array<Index, 3> t = ear(k);
      const double own = area(t[0], t[1], t[2]);
      const bool holds_vertex = std::any_of(loop.begin(), loop.end(), [&](const Index v) {
        return !contains(t, v) && std::min({area(t[0], t[1], v), area(t[1], t[2], v),
                                            area(t[2], t[0], v)}) >= -1e-9 * std::abs(own);
      });
      const double rim = distance(position(t[0]), position(t[1])) +
                         distance(position(t[1]), position(t[2])) +
                         distance(position(t[2]), position(t[0]));
      // The margin keeps rounding from choosing among equals.
      const double quality = own / (rim * rim * distance(normal, {})) - (holds_vertex ? 1 : 0);
      if (quality > best.first + 1e-9)
        best = {quality, k};
    }
    const std::array<Index, 3> t = ear(best.second);
    facets.push_back({t, area_of(position(t[0]), position(t[1]), position(t[2]))});
    loop.erase(loop.begin() + std::ptrdiff_t((best.second + 1) % loop.size()));
  }
}

void Fan::add_facets(const Indices side)
{
  if (dim == 2) {
    const Position edge = difference(position(side[1]), position(side[0]));
    facets.push_back({{side[0], side[1], side[1]}, {edge[1], -edge[0], 0}});
    return;
  }

  // The loop starts at its lowest vertex, and goes on to the lower of the two next to that.
  const Index n = side.size();
  const auto is_lower = [&](const Index a, const Index b) {
    return dot(oblique, difference(position(a), position(b))) < 0;
  };
  const auto start = Index(std::min_element(side.begin(), side.end(), is_lower) - side.begin());
  loop.resize(n);
  std::rotate_copy(side.begin(), side.begin() + start, side.end(), loop.begin());
  const bool is_reversed = is_lower(loop.back(), loop[1]);
  if (is_reversed)
    std::reverse(loop.begin() + 1, loop.end());

  Position normal = {};
  for (Index k = 2; k < n; ++k)
    normal = shifted(normal, area_of(position(loop[0]), position(loop[k - 1]), position(loop[k])));

  // A diagonal would move a warped face to one side, and could turn a thin cell inside out.
  double warp = 0;
  for (Index k = 1; k < n && n > 3; ++k)
    warp = std::max(warp, std::abs(dot(difference(position(loop[k]), position(loop[0])), normal)));
  const double area = distance(normal, {});
  const bool is_warped = warp > 1e-5 * area * std::sqrt(area);
  const std::size_t first = facets.size();
  if ((is_warped || !add_triangles_around(loop[0], normal)) &&
      (n == 3 ||
       !add_triangles_around(add_centre(rim_centre(table.vertices, {loop.data(), n})), normal)))
    add_ears(normal);
  for (std::size_t k = first; k < facets.size() && is_reversed; ++k)
    facets[k].normal = scaled(facets[k].normal, -1);
}

void Fan::cut_side(const Index cell, const unsigned int side)
{
  centres.clear();
  facets.clear();
  add_facets(table.loop(table.first_side(cell) + side));
}

void Fan::cut_sides(const Index cell)
{
  centres.clear();
  facets.clear();
  first_facets.assign(1, 0);
  for (std::size_t side = table.first_side(cell); side < table.first_side(cell + 1); ++side) {
    add_facets(table.loop(side));
    first_facets.push_back(facets.size());
  }
}

/// A polygon that is not star-shaped.
void Fan::fill_polygon()
{
  const std::size_t n = facets.size();
  loop.assign(1, facets[0].corners[0]);
  for (std::size_t k = 0; loop.size() < n;) {
    loop.push_back(facets[k].corners[1]);
    k = std::find_if(facets.begin(), facets.end(),
                     [&](const Facet &edge) { return edge.corners[0] == loop.back(); }) -
        facets.begin();
  }
  add_ears({0, 0, 1});
  for (std::size_t k = n; k < facets.size(); ++k) {
    const auto [a, b, c] = facets[k].corners;
    simplices.push_back({{a, b, c, c}, facets[k].normal[2]});
  }
  facets.resize(n);
}

void Fan::reinit(const Index cell)
{
  cut_sides(cell);
  simplices.clear();
  Index apex = table.polytopes->apexes[cell];
  if (apex == Polytopes::no_apex && dim == 2)
    return fill_polygon();
  if (apex == Polytopes::no_apex || apex == Polytopes::centroid)
    apex = add_centre(table.frames[cell].centre);
  for (const auto &[corners, normal] : facets)
    if (!contains(corners, apex))
      simplices.push_back({{apex, corners[0], corners[1], corners[2]},
                           dot(difference(position(corners[0]), position(apex)), normal) / dim});
}

Frame Fan::find_frame() const
{
  const Position &origin = position(facets[0].corners[0]);
  FrameMaker maker(dim, origin);
  for (const Facet &facet : facets)
    maker.add([&](const int v) { return v < dim ? position(facet.corners[v]) : origin; },
              dot(difference(position(facet.corners[0]), origin), facet.normal) / dim);
  return maker.frame();
}

Frame Fan::face_frame(const std::size_t first, const std::size_t last) const
{
  Position normal = {};
  for (std::size_t k = first; k < last; ++k)
    normal = shifted(normal, facets[k].normal);
  normal = scaled(normal, (dot(normal, oblique) > 0 ? 1 : -1) / distance(normal, {}));
  Position across = dim == 2 ? Position{0, 0, 1} : cross(normal, {0.5772, -0.3679, 0.7291});
  across = scaled(across, 1 / distance(across, {}));

  FrameMaker maker(dim - 1, position(facets[first].corners[0]),
                   {cross(across, normal), across, {}});
  for (std::size_t k = first; k < last; ++k)
    maker.add([&](const int v) { return position(facets[k].corners[v]); },
              distance(facets[k].normal, {}));
  return maker.frame();
}

/// Of the cone's simplices over their facets. The apex may be a `vertex`.
double Fan::least_height(const Position &apex, const Index vertex) const
{
  double least = HUGE_VAL;
  for (const auto &[corners, normal] : facets)
    if (!contains(corners, vertex))
      least = std::min(least,
                       dot(difference(position(corners[0]), apex), normal) / distance(normal, {}));
  return least;
}

Index Fan::find_apex(const Frame &frame, std::vector<Position> &new_vertices) const
{
  double surface = 0;
  Index lowest = facets[0].corners[0];
  Box box;
  for (const auto &[corners, normal] : facets) {
    surface += distance(normal, {});
    for (const Index corner : corners) {
      box.extend(difference(position(corner), frame.centre));
      if (corner < table.vertices.size() &&
          dot(oblique, difference(position(corner), position(lowest))) < 0)
        lowest = corner;
    }
  }
  const double thickness = frame.measure / surface;

  // A cone from a vertex has fewer simplices, but in a cell of many sides worse ones.
  const std::size_t n_sides = first_facets.size() - 1;
  if (n_sides <= (dim == 2 ? 3 : 6) && least_height(position(lowest), lowest) > 0.1 * thickness)
    return lowest;
  if (least_height(frame.centre, invalid_index) > 0.01 * thickness)
    return Polytopes::centroid;

  const ReferenceCell cube = {CellKind::hypercube, dim};
  std::array<Position, 8> corners = {};
  for (unsigned int v = 0; v < cube.n_vertices(); ++v)
    for (int d = 0; d < dim; ++d)
      corners[v][d] = (v >> d & 1) != 0 ? box.upper[d] : box.lower[d];
  ConvexPolytope kernel(cube, corners.data());
  for (const Facet &facet : facets)
    kernel.clip(facet.normal,
                dot(facet.normal, difference(position(facet.corners[0]), frame.centre)),
                1e-9 * thickness * distance(facet.normal, {}));
  if (!kernel.empty())
    if (const Position apex = shifted(frame.centre, kernel.centre());
        least_height(apex, invalid_index) > 1e-4 * thickness) {
      new_vertices.push_back(apex);
      return Index(table.vertices.size() + new_vertices.size() - 1);
    }

  for (std::size_t k = 0; k < 3 * facets.size() && dim == 3; ++k)
    if (const Index vertex = facets[k / 3].corners[k % 3];
        vertex < table.vertices.size() && least_height(position(vertex), vertex) > 1e-6 * thickness)
      return vertex;
  return Polytopes::no_apex;
}
} // namespace wgmg::internal
