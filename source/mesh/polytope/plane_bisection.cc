#include "mesh/polytope/plane_bisection.h"

#include "mesh/bounding_box.h"
#include "mesh/cell_limit.h"
#include "mesh/polytope/plane_section.h"

namespace wgmg::internal
{
namespace
{
/// In 2D, the end of a cut moves to a vertex that is nearer than this share of the cut's length.
constexpr double snapping_share = 0.2;

/// In 3D, a plane moves by up to this share of the cell's width, to keep half of that between it
/// and the vertices that it does not pass through.
constexpr double shifting_share = 0.1;

class CellBisector
{
public:
  CellBisector(FaceMesh &mesh, const Index cell) : mesh(mesh), cell(cell)
  {
    for (const Index polygon : mesh.cells[cell]) {
      const VertexLoop &loop = mesh.loop(polygon);
      corners.insert(corners.end(), loop.begin(), loop.end());
    }
    std::sort(corners.begin(), corners.end());
    corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
  }

  void bisect()
  {
    const Box box = Box().extend(mesh.vertices, corners);
    const double size = distance(box.lower, box.upper);
    const double resolution = finest_resolution * distance(box.centre(), {});
    if (corners.empty() || !(size > 16 * resolution) || size < 1e-60)
      return;
    const Inertia inertia = measure(box.centre());
    const std::array<Position, 3> axes = inertia.axes();
    // A cell that is not convex may need a plane that is turned, or far from its centroid.
    std::vector<Position> normals(axes.begin(), axes.begin() + mesh.dim);
    if (mesh.dim == 3 && is_warped(size))
      normals.insert(normals.begin(), nearest_face_normal(axes[0]));
    for (int d = 1; d < mesh.dim; ++d)
      for (const double sine : {0.6, -0.6})
        normals.push_back(shifted(scaled(axes[0], 0.8), axes[d], sine));
    for (const double share : {0., 0.25, -0.25, 0.5, -0.5, 0.75, -0.75, 0.9, -0.9, 0.99, -0.99})
      for (const Position &normal : normals) {
        CuttingPlane plane = {inertia.centroid(), normal, 1e-10 * size + resolution / 64};
        const std::vector<double> heights = sorted_heights(plane);
        plane.point =
            shifted(plane.point, normal, share * (share > 0 ? heights.back() : -heights.front()));
        if (cut(mesh.dim == 2 ? snapped(plane) : cleared(plane)) || cut(plane))
          return;
      }
  }

private:
  Inertia measure(const Position &origin)
  {
    Inertia inertia(mesh.dim, origin);
    for (const Index polygon : mesh.cells[cell]) {
      VertexLoop loop = mesh.loop(polygon);
      if (!mesh.is_outward(polygon, cell))
        std::reverse(loop.begin(), loop.end());
      if (mesh.dim == 3)
        inertia.add_side(mesh.vertices, view_of(loop));
      else {
        loop.push_back(loop[0]);
        for (std::size_t k = 1; k < loop.size(); ++k)
          inertia.add_side(mesh.vertices, {&loop[k - 1], 2});
      }
    }
    return inertia;
  }

  bool is_warped(const double size)
  {
    return std::any_of(mesh.cells[cell].begin(), mesh.cells[cell].end(), [&](const Index face) {
      return loop_warp(mesh.vertices, view_of(mesh.loop(face))) > 1e-5 * size;
    });
  }

  /// The straight lines of a warped quadrilateral run along its edges. An oblique chord would leave
  /// it, perhaps by more than a flat cell is thick, so such a cell is cut parallel to a face.
  Position nearest_face_normal(const Position &axis)
  {
    Position best = {};
    for (const Index face : mesh.cells[cell]) {
      const Position area = loop_area(mesh.vertices, view_of(mesh.loop(face)));
      const Position normal = scaled(area, 1 / distance(area, {}));
      if (std::abs(dot(normal, axis)) > std::abs(dot(best, axis)))
        best = normal;
    }
    return best;
  }

  std::vector<double> sorted_heights(const CuttingPlane &plane) const
  {
    std::vector<double> heights;
    for (const Index vertex : corners)
      heights.push_back(plane.height(mesh.vertices[vertex]));
    std::sort(heights.begin(), heights.end());
    return heights;
  }

  CuttingPlane snapped(const CuttingPlane &plane)
  {
    const std::optional<PlaneSection> section = section_of(mesh, cell, plane);
    if (!section)
      return plane;
    std::array<Position, 2> ends;
    for (const int k : {0, 1})
      if (const Index point = section->chords[0][k + 1]; point < mesh.vertices.size())
        ends[k] = mesh.vertices[point];
      else
        ends[k] = section->crossings[point - mesh.vertices.size()].point;
    const double radius = snapping_share * distance(ends[0], ends[1]);
    for (const PlaneSection::Crossing &crossing : section->crossings)
      if (const Position &vertex = mesh.vertices[crossing.share < 0.5 ? crossing.a : crossing.b];
          distance(vertex, crossing.point) < radius)
        ends[ends[0] == crossing.point ? 0 : 1] = vertex;
    const Position across = cross(difference(ends[1], ends[0]), {0, 0, 1});
    return {ends[0], scaled(across, 1 / distance(across, {})), plane.tolerance};
  }

  /// The parallel plane nearby that leaves the fewest short edges.
  CuttingPlane cleared(CuttingPlane plane) const
  {
    const std::vector<double> heights = sorted_heights(plane);
    const double range = shifting_share * (heights.back() - heights.front());
    const auto merit = [&](const double offset) {
      double clearance = range / 2;
      int n_met = 0;
      for (const double height : heights)
        if (std::abs(height - offset) <= plane.tolerance)
          ++n_met;
        else
          clearance = std::min(clearance, std::abs(height - offset));
      // To follow the cut of a neighbour saves faces.
      return clearance - 0.1 * std::abs(offset) + (n_met > 1 ? 0.2 * range : 0);
    };
    double best = 0;
    for (std::size_t k = 1; k + 1 < heights.size(); ++k)
      for (const double offset :
           {heights[k], (heights[k - 1] + heights[k]) / 2, (heights[k] + heights[k + 1]) / 2})
        if (std::abs(offset) <= range && merit(offset) > merit(best) + plane.tolerance)
          best = offset;
    plane.point = shifted(plane.point, plane.normal, best);
    return plane;
  }

  /// First the edges are split, then the faces, and then the cell. Each step looks at the cell
  /// anew, since it may be its own periodic neighbour.
  bool cut(const CuttingPlane &plane)
  {
    for (int step = 0; step < 16; ++step) {
      std::optional<PlaneSection> section = section_of(mesh, cell, plane);
      if (!section)
        return false;
      if (!section->crossings.empty())
        for (const PlaneSection::Crossing &crossing : section->crossings)
          mesh.split_edge(crossing.a, crossing.b, crossing.share);
      else if (mesh.dim == 2) {
        mesh.split_polygon(cell, section->chords[0][1], section->chords[0][2]);
        return true;
      } else if (!section->chords.empty())
        for (const auto &[face, a, b] : section->chords)
          mesh.split_face(face, a, b);
      else {
        mesh.split_polyhedron(cell, section->above, std::move(section->rim));
        return true;
      }
    }
    return false;
  }

  FaceMesh &mesh;
  Index cell;
  std::vector<Index> corners;
};
} // namespace

CoarseMesh bisect_by_planes(const CoarseMesh &mesh, std::vector<Index> cells,
                            const unsigned int times)
{
  FaceMesh faces(mesh);
  for (unsigned int pass = 0; pass < times; ++pass) {
    auto first_new = Index(faces.cells.size());
    for (const Index cell : cells)
      CellBisector(faces, cell).bisect();
    while (first_new < faces.cells.size())
      cells.push_back(first_new++);
  }
  return faces.finish();
}
} // namespace wgmg::internal
