#include "mesh/polytope/loops.h"

namespace wgmg::internal
{
namespace
{
/// The sine of the angle at `a` from `b` to `c`, around a unit normal. A straight angle gives 0.
double turn(const Position &a, const Position &b, const Position &c, const Position &normal)
{
  const double sine =
      dot(cross(difference(b, a), difference(c, a)), normal) / (distance(a, b) * distance(a, c));
  return std::abs(sine) > 1e-10 ? sine : 0;
}

Position unit_normal_of(const std::vector<Position> &points, const Indices loop)
{
  const Position area = loop_area(points, loop);
  return scaled(area, 1 / distance(area, {}));
}
} // namespace

Position loop_area(const std::vector<Position> &points, const Indices loop)
{
  const auto edge = [&](const Index to) { return difference(points[loop[to]], points[loop[0]]); };
  if (loop.size() == 2)
    return cross(edge(1), {0, 0, 1});
  Position sum = {};
  for (Index k = 2; k < loop.size(); ++k)
    sum = shifted(sum, cross(edge(k - 1), edge(k)), 0.5);
  return sum;
}

Position loop_mean(const std::vector<Position> &points, const Indices loop)
{
  Position sum = {};
  for (const Index vertex : loop)
    sum = shifted(sum, difference(points[vertex], points[loop[0]]));
  return shifted(points[loop[0]], sum, 1.0 / loop.size());
}

double loop_warp(const std::vector<Position> &points, const Indices loop)
{
  if (loop.size() < 4)
    return 0;
  const Position normal = unit_normal_of(points, loop), mean = loop_mean(points, loop);
  double warp = 0;
  for (const Index vertex : loop)
    warp = std::max(warp, std::abs(dot(difference(points[vertex], mean), normal)));
  return warp;
}

bool are_opposite_loops(const Indices a, const Indices b)
{
  const Index n = a.size();
  const auto start = Index(std::find(b.begin(), b.end(), a[0]) - b.begin());
  for (Index i = 0; i < n; ++i)
    if (b.size() != n || a[i] != b[(start + n - i) % n])
      return false;
  return n > 2 || start == 1;
}

bool is_simple_loop(const std::vector<Position> &points, const Indices loop)
{
  const Index n = loop.size();
  const Position normal = unit_normal_of(points, loop);
  const auto at = [&](const Index k) -> const Position & { return points[loop[k % n]]; };
  for (Index i = 0; i < n; ++i)
    for (Index j = i + 2; j < i + n; ++j) {
      const Position &a = at(i), &b = at(i + 1), &c = at(j), &d = at(j + 1);
      if (!(distance_to_segment(c, a, b) > 1e-14 * distance(a, b)) ||
          (turn(a, b, c, normal) * turn(a, b, d, normal) < 0 &&
           turn(c, d, a, normal) * turn(c, d, b, normal) < 0))
        return false;
    }
  return std::isfinite(normal[0]);
}

std::vector<std::array<Index, 3>> clip_ears(const std::vector<Position> &points, const Indices loop)
{
  const Position normal = unit_normal_of(points, loop);
  const auto sine = [&](const Index a, const Index b, const Index c) {
    return turn(points[a], points[b], points[c], normal);
  };
  std::vector<std::array<Index, 3>> triangles;
  for (VertexLoop rest(loop.begin(), loop.end()); rest.size() > 2;) {
    // The ear with the largest least angle goes first.
    std::vector<std::pair<double, std::array<Index, 3>>> ears;
    for (std::size_t k = 0, n = rest.size(); k < n; ++k) {
      const Index a = rest[k], b = rest[(k + 1) % n], c = rest[(k + 2) % n];
      ears.push_back({std::min({sine(a, b, c), sine(b, c, a), sine(c, a, b)}), {a, b, c}});
    }
    std::sort(ears.begin(), ears.end(), std::greater<>());
    const auto best = std::find_if(ears.begin(), ears.end(), [&](const auto &ear) {
      const std::array<Index, 3> &t = ear.second;
      return ear.first > 0 && std::none_of(rest.begin(), rest.end(), [&](const Index v) {
               return !contains(t, v) && sine(t[0], t[1], v) >= 0 && sine(t[1], t[2], v) >= 0 &&
                      sine(t[2], t[0], v) >= 0;
             });
    });
    if (best == ears.end())
      return {};
    triangles.push_back(best->second);
    rest.erase(std::find(rest.begin(), rest.end(), best->second[1]));
  }
  return triangles;
}

std::vector<VertexLoop> join_edges(std::vector<DirectedEdge> edges)
{
  std::sort(edges.begin(), edges.end());
  std::vector<DirectedEdge> open;
  for (const DirectedEdge &edge : edges)
    if (!std::binary_search(edges.begin(), edges.end(), DirectedEdge{edge[1], edge[0]})) {
      if (!open.empty() && open.back()[0] == edge[0])
        return {};
      open.push_back(edge);
    }
  std::vector<VertexLoop> loops;
  std::vector<bool> is_used(open.size());
  for (std::size_t first = 0; first < open.size(); ++first) {
    if (is_used[first])
      continue;
    VertexLoop &loop = loops.emplace_back();
    for (std::size_t k = first; loop.empty() || k != first;) {
      const Index end = open[k][1];
      if (is_used[k])
        return {};
      is_used[k] = true;
      loop.push_back(open[k][0]);
      k = std::lower_bound(open.begin(), open.end(), DirectedEdge{end, 0}) - open.begin();
      if (k == open.size() || open[k][0] != end)
        return {};
    }
  }
  return loops;
}

void append_edges(const Indices loop, std::vector<DirectedEdge> &edges)
{
  for (Index k = 0; k < (loop.size() == 2 ? 1 : loop.size()); ++k)
    edges.push_back({loop[k], loop[(k + 1) % loop.size()]});
}

double distance_to_segment(const Position &point, const Position &a, const Position &b)
{
  const Position along = difference(b, a), offset = difference(point, a);
  return distance(offset,
                  scaled(along, std::clamp(dot(offset, along) / dot(along, along), 0., 1.)));
}
} // namespace wgmg::internal
