#include "mesh/cutting.h"

#include "mesh/bounding_box.h"
#include "mesh/curved/curved_cell.h"
#include "mesh/polytope/convex_polytope.h"
#include "mesh/polytope/side_loops.h"

#include <map>
#include <utility>

namespace wgmg::internal
{
namespace
{
using Loop = std::vector<Index>;

/// The new vertices at the centres of warped outer faces, by the sorted corners of the face. The
/// four triangles around the centre enclose the same volume as the bilinear face; two would not.
using FaceCentres = std::map<Loop, Index>;

Loop sorted(Loop face)
{
  std::sort(face.begin(), face.end());
  return face;
}

std::vector<Loop> cut_face(Loop face, const FaceCentres &centres)
{
  if (face.size() < 4)
    return {face};
  std::vector<Loop> fan;
  if (const auto centre = centres.find(sorted(face)); centre != centres.end()) {
    for (std::size_t i = 0; i < face.size(); ++i)
      fan.push_back({centre->second, face[i], face[(i + 1) % face.size()]});
    return fan;
  }
  std::rotate(face.begin(), std::min_element(face.begin(), face.end()), face.end());
  for (std::size_t i = 2; i < face.size(); ++i)
    fan.push_back({face[0], face[i - 1], face[i]});
  return fan;
}

/// The patches for the triangles of a curved quadrilateral, and for their new edges. A node at its
/// centre moves onto it.
std::vector<Patch> cut_patch(const Patch &whole, const std::map<Loop, const Patch *> &edges,
                             const FaceCentres &centres, std::vector<Position> &nodes)
{
  const std::vector<Index> &c = whole.corners;
  CurvedCell surface({CellKind::hypercube, 2}, c.data(), nodes);
  unsigned int degree = std::max(whole.degree, 2U);
  const auto bend = [&](const Patch &patch) {
    const Entity entity = surface.find(patch.corners).value();
    surface.displacements.emplace_back(entity, surface.fit(entity, patch));
    degree = std::max(degree, patch.degree);
  };
  const Loop around = {c[0], c[1], c[3], c[2]};
  for (unsigned int k = 0; k < 4; ++k)
    if (const auto edge = edges.find(sorted({around[k], around[(k + 1) % 4]})); edge != edges.end())
      bend(*edge->second);
  bend(whole);

  const auto at = [&](const Position &xi) {
    return shifted(surface.straight(xi), surface.displacement(xi));
  };
  const auto place_of = [&](const Index node) {
    const auto v = unsigned(std::find(c.begin(), c.end(), node) - c.begin());
    return v < 4 ? surface.reference.vertex(v) : surface.reference.centre();
  };
  std::vector<Patch> pieces;
  const auto add_piece = [&](const std::vector<Index> &corners) {
    Patch &piece = pieces.emplace_back(Patch{corners, std::min(degree + 2, 8U), {}});
    const ReferenceCell shape = {CellKind::simplex, int(corners.size()) - 1};
    for (const Position &point : inner_lattice(shape, piece.degree)) {
      Position xi = {};
      for (unsigned int v = 0; v < corners.size(); ++v)
        xi = shifted(xi, place_of(corners[v]), shape.hat(v, point));
      piece.points.push_back(at(xi));
    }
  };
  const std::vector<Loop> triangles = cut_face(around, centres);
  if (triangles.size() == 4)
    nodes[triangles[0][0]] = at(surface.reference.centre());
  for (const Loop &t : triangles) {
    add_piece({t[0], t[1], t[2]});
    if (triangles.size() == 4 || &t == &triangles[0])
      add_piece({t[0], t[2]});
  }
  return pieces;
}

void cut_patches(std::vector<Patch> &patches, const FaceCentres &centres,
                 std::vector<Position> &nodes)
{
  const std::vector<Patch> whole = std::exchange(patches, {});
  std::map<Loop, const Patch *> edges;
  for (const Patch &patch : whole)
    edges[sorted(patch.corners)] = &patch;
  for (const Patch &patch : whole)
    for (Patch &piece :
         patch.corners.size() == 4 ? cut_patch(patch, edges, centres, nodes) : std::vector{patch})
      patches.push_back(std::move(piece));
}

/// The simplices that join one vertex to the cut faces that do not contain it.
struct Cone
{
  Cone(const CoarseMesh &mesh, const std::vector<Loop> &faces, const Index apex,
       const FaceCentres &centres = {})
  {
    for (const Loop &face : faces)
      for (const Loop &base :
           contains(face, apex) ? std::vector<Loop>() : cut_face(face, centres)) {
        simplices.push_back({apex, base[0], base[1], base.back()});
        least_thickness =
            std::min(least_thickness, thickness(mesh.vertices, mesh.dim, simplices.back()));
      }
  }

  std::vector<std::array<Index, 4>> simplices;
  double least_thickness = 1;
};

/// A polygon is cut around its centre, unless its own vertices give better triangles.
Cone cut_polygon(CoarseMesh &mesh, const Index cell, const std::vector<Loop> &edges)
{
  Cone ears(mesh, {}, 0);
  for (const auto &[a, b, c] : clip_ears(mesh.vertices, view_of(outline_of(mesh, cell)))) {
    ears.simplices.push_back({a, b, c, c});
    ears.least_thickness =
        std::min(ears.least_thickness, thickness(mesh.vertices, 2, ears.simplices.back()));
  }
  mesh.vertices.push_back(inertia_of(mesh, cell).centroid());
  Cone fan(mesh, edges, mesh.vertices.size() - 1);
  if (ears.simplices.empty() || fan.least_thickness > 0.5 * ears.least_thickness)
    return fan;
  mesh.vertices.pop_back();
  return ears;
}

/// A quadrilateral is cut along its better diagonal.
Cone cut_2d(CoarseMesh &mesh, const Index cell, const std::vector<Loop> &edges)
{
  if (edges.size() > 4)
    return cut_polygon(mesh, cell, edges);
  const Cone first(mesh, edges, edges[0][0]), second(mesh, edges, edges[0][1]);
  // The margin keeps rounding from choosing between the diagonals of a rectangle.
  return second.least_thickness > 1.001 * first.least_thickness ? second : first;
}

/// A point that sees all faces of a polyhedron from within, or else its centre.
Position point_of_kernel(const CoarseMesh &mesh, const Index cell)
{
  const Sides sides(mesh);
  const Box box = Box().extend(mesh.vertices, sides.corners(cell));
  const ReferenceCell cube = {CellKind::hypercube, 3};
  std::array<Position, 8> corners;
  for (unsigned int v = 0; v < 8; ++v)
    for (int d = 0; d < 3; ++d)
      corners[v][d] = cube.vertex(v)[d] * box.widths()[d];
  ConvexPolytope kernel(cube, corners.data());
  for (Index side = sides.first(cell); side < sides.first(cell + 1); ++side) {
    const Position normal = outward_normal(mesh, side);
    kernel.clip(normal, dot(normal, difference(sides.centre(side), box.lower)),
                1e-9 * max_norm(box.widths()));
  }
  return kernel.empty() ? box.centre() : shifted(box.lower, kernel.centre());
}

/// The cone from the lowest corner fits the diagonals of all faces. Where a face has a centre, or a
/// distorted cell makes that cone nearly flat, the one from a new vertex at the centre takes its
/// place.
Cone cut_3d(CoarseMesh &mesh, const Index cell, const std::vector<Loop> &faces,
            const FaceCentres &centres)
{
  const Indices corners = Sides(mesh).corners(cell);
  mesh.vertices.push_back(cell_centre(mesh, cell));
  Cone from_centre(mesh, faces, mesh.vertices.size() - 1, centres);
  if (from_centre.least_thickness <= 0) {
    mesh.vertices.back() = point_of_kernel(mesh, cell);
    from_centre = Cone(mesh, faces, mesh.vertices.size() - 1, centres);
  }
  Cone from_corner(mesh, faces, *std::min_element(corners.begin(), corners.end()));
  const auto has_centre = [&](const Loop &face) { return centres.count(sorted(face)) > 0; };
  if (std::any_of(faces.begin(), faces.end(), has_centre) ||
      (faces.size() > 4 && from_corner.least_thickness < 0.1 * from_centre.least_thickness))
    return from_centre;
  mesh.vertices.pop_back();
  return from_corner;
}
} // namespace

double thickness(const std::vector<Position> &vertices, const int dim,
                 const std::array<Index, 4> &simplex)
{
  const Position &origin = vertices[simplex[0]];
  std::array<Position, 3> edges = {};
  double size = 0;
  for (int d = 0; d < dim; ++d) {
    edges[d] = difference(vertices[simplex[d + 1]], origin);
    size = std::max(size, max_norm(edges[d]));
  }
  if (size == 0)
    return 0;
  for (Position &edge : edges)
    edge = scaled(edge, 1 / size);

  const auto &[a, b, c] = edges;
  const auto square = [](const Position &v) { return dot(v, v); };
  const double largest_face =
      std::sqrt(dim == 2 ? std::max({square(a), square(b), square(difference(a, b))})
                         : std::max({square(cross(a, b)), square(cross(b, c)), square(cross(c, a)),
                                     square(cross(difference(b, a), difference(c, a)))}));
  const double noise = 1e-10 + rounding * max_norm(origin) / size;
  if (!(largest_face > noise))
    return 0;
  const double height = (dim == 2 ? cross(a, b)[2] : dot(cross(a, b), c)) / largest_face;
  return std::abs(height) > noise ? height : 0;
}

Index cut_into_simplices(CoarseMesh &mesh, std::vector<Patch> &patches)
{
  const Sides sides(mesh);
  const Topology topology = topology_of(mesh);
  const auto loop = [&](const Index side) {
    const SideVertices vertices = sides.vertices(side);
    return Loop(vertices.begin(), vertices.end());
  };
  FaceCentres centres;
  for (const auto &[side, id] : topology.boundary)
    if (const Loop c = loop(side);
        c.size() == 4 && std::abs(thickness(mesh.vertices, 3, {c[0], c[1], c[2], c[3]})) > 1e-8) {
      centres[sorted(c)] = mesh.vertices.size();
      mesh.vertices.push_back(sides.centre(side));
    }
  cut_patches(patches, centres, mesh.vertices);

  CoarseMesh cut;
  std::vector<Index> parents;
  for (Index cell = 0; cell < mesh.n_cells(); ++cell) {
    std::vector<Loop> faces;
    for (Index side = sides.first(cell); side < sides.first(cell + 1); ++side)
      faces.push_back(loop(side));
    const Cone cone =
        mesh.dim == 2 ? cut_2d(mesh, cell, faces) : cut_3d(mesh, cell, faces, centres);
    if (cone.least_thickness <= 0)
      return cell;
    for (const auto &corners : cone.simplices)
      cut.cells.insert(cut.cells.end(), corners.begin(), corners.begin() + mesh.dim + 1);
    parents.insert(parents.end(), cone.simplices.size(), cell);
  }
  for (const Topology::Labels *labels : {&topology.boundary, &topology.inner})
    for (const auto &[side, id] : *labels)
      for (const Loop &piece : id != 0 ? cut_face(loop(side), centres) : std::vector<Loop>())
        list_face(cut, {piece.data(), Index(piece.size())}, id, labels == &topology.inner);

  mesh.kind = CellKind::simplex;
  mesh.side_starts = mesh.first_sides = mesh.boundary_starts = mesh.inner_starts = {};
  std::tie(mesh.cells, mesh.boundary_faces, mesh.boundary_ids, mesh.inner_faces, mesh.inner_ids) =
      std::tie(cut.cells, cut.boundary_faces, cut.boundary_ids, cut.inner_faces, cut.inner_ids);
  inherit_from(mesh, parents);
  return invalid_index;
}

Index cut_polytopes(CoarseMesh &mesh)
{
  // Only a convex quadrilateral can be cut through whichever vertex is the lowest. On the
  // boundary even that could differ from its periodic copy.
  const std::vector<Index> across = topology_of(mesh).across;
  if (mesh.dim == 3)
    triangulate_faces(mesh, [&](const Index side) {
      const Indices loop = side_loop(mesh, side);
      const Position area = loop_area(mesh.vertices, loop);
      for (Index k = 0; k < 4; ++k)
        if (const Loop ear = {loop[k], loop[(k + 1) % 4], loop[(k + 2) % 4]};
            dot(loop_area(mesh.vertices, view_of(ear)), area) < 0.01 * dot(area, area))
          return true;
      return loop.size() > 4 || across[side] == invalid_index;
    });
  std::vector<Patch> none;
  return cut_into_simplices(mesh, none);
}
} // namespace wgmg::internal
