#include "mesh/polytope/convex_polytope.h"

#include "base/positions.h"
#include "mesh/sides.h"

namespace wgmg::internal
{
namespace
{
/// Cuts the sides of a polytope one by one, and collects the rim of the cut.
class Clipper
{
public:
  /// `heights` are zero on the plane, and positive on the part that goes.
  Clipper(const std::vector<Position> &old, const std::vector<double> &heights)
      : old(old), heights(heights), numbers(old.size(), invalid_index)
  {
    constexpr std::size_t usual = 16; // vertices of a side
    vertices.reserve(old.size() + usual);
    loop.reserve(usual);
    crossings.reserve(usual);
    rim.reserve(usual);
  }

  /// What stays of a loop, or of an edge if it is not `closed`.
  const std::vector<Index> &cut(const Indices side, const bool closed)
  {
    loop.clear();
    if (std::none_of(side.begin(), side.end(), [&](const Index v) { return heights[v] < 0; }))
      return loop;
    for (Index k = 0; k < side.size(); ++k) {
      const Index a = side[k], b = side[(k + 1) % side.size()];
      if (heights[a] <= 0)
        loop.push_back(kept(a));
      if ((closed || k + 1 < side.size()) && std::min(heights[a], heights[b]) < 0 &&
          std::max(heights[a], heights[b]) > 0)
        loop.push_back(crossing(std::min(a, b), std::max(a, b)));
    }
    for (std::size_t k = 0; k < loop.size() && closed; ++k)
      if (const Index a = loop[k], b = loop[(k + 1) % loop.size()]; on_plane[a] && on_plane[b])
        rim.push_back({b, a});
    return loop;
  }

  /// The edges on the plane, joined to a loop.
  std::vector<Index> rim_loop()
  {
    for (auto edge = rim.begin(); edge != rim.end() && edge + 1 != rim.end(); ++edge)
      if (const auto next = std::find_if(edge + 1, rim.end(),
                                         [&](const auto &other) { return other[0] == (*edge)[1]; });
          next != rim.end())
        std::iter_swap(edge + 1, next);
    std::vector<Index> result(rim.size());
    std::transform(rim.begin(), rim.end(), result.begin(), [](const auto &e) { return e[0]; });
    return result;
  }

  Index crossing(const Index a, const Index b)
  {
    for (const auto &[from, to, number] : crossings)
      if (from == a && to == b)
        return number;
    const double share = heights[a] / (heights[a] - heights[b]);
    crossings.push_back({a, b, add(shifted(old[a], difference(old[b], old[a]), share), true)});
    return crossings.back()[2];
  }

  std::vector<Position> vertices;

private:
  Index add(const Position &point, const bool is_on_plane)
  {
    vertices.push_back(point);
    on_plane.push_back(is_on_plane);
    return Index(vertices.size() - 1);
  }

  Index kept(const Index v)
  {
    return numbers[v] != invalid_index ? numbers[v] : numbers[v] = add(old[v], heights[v] == 0);
  }

  const std::vector<Position> &old;
  const std::vector<double> &heights;
  std::vector<Index> numbers, loop;
  std::vector<bool> on_plane;
  std::vector<std::array<Index, 3>> crossings;
  std::vector<std::array<Index, 2>> rim;
};

/// The edge that closes an open chain of edges, if it is open.
std::vector<Index> closing_edge(const Lists &edges, const std::size_t n_vertices)
{
  std::vector<int> excess(n_vertices);
  for (Index e = 0; e < edges.size(); ++e) {
    --excess[edges[e][0]];
    ++excess[edges[e][1]];
  }
  const auto [start, end] = std::minmax_element(excess.begin(), excess.end());
  if (*end == 0)
    return {};
  return {Index(end - excess.begin()), Index(start - excess.begin())};
}
} // namespace

ConvexPolytope::ConvexPolytope(const ReferenceCell &cell, const Position *corners)
    : dim(cell.dim), vertices(corners, corners + cell.n_vertices())
{
  for (unsigned int side = 0; side < cell.n_faces() && dim > 1; ++side) {
    sides.push_back(side_of_reference_cell(cell.kind, dim, side));
    labels.push_back(side);
  }
}

void ConvexPolytope::clip(const Position &normal, const double offset, const double tolerance,
                          const Index label)
{
  const auto height = [&](const Position &vertex) {
    const double value = dot(normal, vertex) - offset;
    return std::abs(value) <= tolerance ? 0 : value;
  };
  if (std::none_of(vertices.begin(), vertices.end(), [&](const auto &v) { return height(v) > 0; }))
    return;
  std::vector<double> heights(vertices.size());
  std::transform(vertices.begin(), vertices.end(), heights.begin(), height);

  Clipper clipper(vertices, heights);
  Lists new_sides;
  std::vector<Index> new_labels;
  new_sides.starts.reserve(sides.size() + 2);
  new_sides.entries.reserve(sides.entries.size() + 2 * vertices.size());
  new_labels.reserve(sides.size() + 1);
  const auto add_side = [&](const std::vector<Index> &loop, const Index its_label) {
    if (int(loop.size()) >= dim) {
      new_sides.push_back(loop);
      new_labels.push_back(its_label);
    }
  };
  constexpr std::array<Index, 2> ends = {0, 1};
  if (dim == 1)
    clipper.cut({ends.data(), 2}, false);
  for (Index side = 0; side < sides.size(); ++side)
    add_side(clipper.cut(sides[side], dim == 3), labels[side]);
  if (new_sides.size() > 0)
    add_side(dim == 3 ? clipper.rim_loop() : closing_edge(new_sides, clipper.vertices.size()),
             label);
  vertices = std::move(clipper.vertices);
  sides = std::move(new_sides);
  labels = std::move(new_labels);
}

Position ConvexPolytope::centre() const
{
  Position sum = {};
  for (const Position &vertex : vertices)
    sum = shifted(sum, difference(vertex, vertices[0]));
  return shifted(vertices[0], sum, 1 / double(vertices.size()));
}

std::vector<std::array<Index, 4>> ConvexPolytope::simplices() const
{
  if (dim == 1)
    return {{0, 1}};
  std::vector<std::array<Index, 4>> cone;
  for (Index side = 0; side < sides.size(); ++side)
    if (const Indices loop = sides[side]; !contains(loop, Index(0)))
      for (Index k = dim - 1; k < loop.size(); ++k)
        cone.push_back({0, loop[0], loop[dim == 2 ? k : k - 1], loop[k]});
  return cone;
}
} // namespace wgmg::internal
