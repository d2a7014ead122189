#include "mesh/polytope/plane_section.h"

namespace wgmg::internal
{
namespace
{
class SectionFinder
{
public:
  SectionFinder(FaceMesh &mesh, const CuttingPlane &plane) : mesh(mesh), plane(plane) {}

  /// Returns false if the polygon would fall into more than two parts.
  bool add(const Index polygon, const bool is_outward)
  {
    trace(mesh.loop(polygon), is_outward);
    if (path.empty())
      return false;
    const auto [least, most] = std::minmax_element(heights.begin(), heights.end());
    if (*least < 0 && *most > 0)
      return add_chord(polygon);
    // A face within the plane belongs to the part behind it.
    if (*most > 0 ||
        (*least == 0 && dot(loop_area(mesh.vertices, view_of(path)), plane.normal) < 0))
      section.above.push_back(polygon);
    else
      append_edges(view_of(path), edges_below);
    return true;
  }

  /// Returns whether the faces below the plane leave one hole, which a flat face can close.
  bool find_rim()
  {
    const std::vector<VertexLoop> loops = join_edges(edges_below);
    if (loops.size() != 1)
      return false;
    section.rim.assign(loops[0].rbegin(), loops[0].rend());
    std::vector<Position> points;
    VertexLoop numbers;
    for (const Index point : section.rim) {
      numbers.push_back(Index(points.size()));
      points.push_back(position(point));
      if (point < mesh.vertices.size() && plane.height(points.back()) != 0)
        return false;
    }
    const Position area = loop_area(points, view_of(numbers));
    return dot(area, plane.normal) > plane.tolerance * distance(points[0], points[1]) &&
           is_simple_loop(points, view_of(numbers));
  }

  PlaneSection section;

private:
  const Position &position(const Index point) const
  {
    return point < mesh.vertices.size() ? mesh.vertices[point]
                                        : section.crossings[point - mesh.vertices.size()].point;
  }

  Index crossing(const Index a, const Index b)
  {
    std::size_t k = 0;
    while (k < section.crossings.size() &&
           (section.crossings[k].a != a || section.crossings[k].b != b))
      ++k;
    if (k == section.crossings.size()) {
      const Position &from = mesh.vertices[a], &to = mesh.vertices[b];
      const double share = plane.height(from) / (plane.height(from) - plane.height(to));
      section.crossings.push_back({a, b, share, shifted(from, difference(to, from), share)});
    }
    return Index(mesh.vertices.size() + k);
  }

  /// Sets `path` and `heights` to the outward loop with its crossings.
  void trace(const VertexLoop &loop, const bool is_outward)
  {
    path.clear();
    heights.clear();
    for (std::size_t k = 0; k < loop.size(); ++k) {
      const Index a = loop[k], b = loop[(k + 1) % loop.size()];
      const double here = plane.height(mesh.vertices[a]), next = plane.height(mesh.vertices[b]);
      path.push_back(a);
      heights.push_back(here);
      if (std::min(here, next) < 0 && std::max(here, next) > 0) {
        path.push_back(crossing(std::min(a, b), std::max(a, b)));
        heights.push_back(0);
      }
    }
    if (!is_outward) {
      std::reverse(path.begin(), path.end());
      std::reverse(heights.begin(), heights.end());
    }
  }

  bool add_chord(const Index polygon)
  {
    // From the highest point on, the path must run above, on, below, on and above the plane.
    const auto highest = std::max_element(heights.begin(), heights.end()) - heights.begin();
    std::rotate(path.begin(), path.begin() + highest, path.end());
    std::rotate(heights.begin(), heights.begin() + highest, heights.end());
    std::array<Index, 5> ends = {};
    Index k = 0;
    for (int run = 0; run < 5; ++run) {
      while (k < path.size() && (run % 2 == 1 ? heights[k] == 0
                                 : run == 2   ? heights[k] < 0
                                              : heights[k] > 0))
        ++k;
      ends[run] = k;
    }
    if (k < path.size())
      return false;
    // Where edges lie in the plane, the chord is the gap between them.
    Index down = ends[0], up = ends[2];
    for (Index i = ends[0]; i < ends[1]; ++i)
      for (Index j = ends[2]; j < ends[3]; ++j)
        if (distance(position(path[i]), position(path[j])) <
            distance(position(path[down]), position(path[up])))
          std::tie(down, up) = std::tie(i, j);
    section.chords.push_back({polygon, path[down], path[up]});
    append_edges({&path[down], up - down + 1}, edges_below);
    return true;
  }

  FaceMesh &mesh;
  const CuttingPlane &plane;
  VertexLoop path;
  std::vector<double> heights;
  std::vector<DirectedEdge> edges_below;
};
} // namespace

std::optional<PlaneSection> section_of(FaceMesh &mesh, const Index cell, const CuttingPlane &plane)
{
  SectionFinder finder(mesh, plane);
  for (const Index polygon : mesh.cells[cell])
    if (!finder.add(polygon, mesh.is_outward(polygon, cell)))
      return std::nullopt;
  if (mesh.dim == 2 ? finder.section.chords.empty() : !finder.find_rim())
    return std::nullopt;
  return std::move(finder.section);
}
} // namespace wgmg::internal
