#include "mesh/import/cutting.h"

#include "mesh/curved/curved_cell.h"
#include "mesh/import/cell_geometry.h"

#include <algorithm>
#include <cmath>

namespace wgmg::internal
{
namespace
{
/// The new nodes at the centres of warped outer faces, by the sorted corners of the face. The four
/// triangles around the centre enclose the same volume as the bilinear face; two would not.
using FaceCentres = std::map<FaceCorners, Index>;

FaceCorners sorted(FaceCorners face)
{
  std::sort(face.begin(), face.end());
  return face;
}

FaceCentres add_face_centres(GmshModel &model, const std::vector<OuterFace> &outer_faces)
{
  FaceCentres centres;
  for (const OuterFace &face : outer_faces)
    if (const FaceCorners &c = face.corners;
        !face.is_inner && count_corners(c) == 4 && std::abs(thickness(model, c)) > 1e-8) {
      centres[sorted(c)] = model.nodes.size();
      model.nodes.push_back(
          model.centre({0, ElementShape::quadrilateral, 0, {c[0], c[1], c[2], c[3]}}));
    }
  return centres;
}

std::vector<FaceCorners> cut_face(FaceCorners face, const FaceCentres &centres)
{
  if (count_corners(face) < 4)
    return {face};
  if (const auto centre = centres.find(sorted(face)); centre != centres.end()) {
    std::vector<FaceCorners> fan(4);
    for (unsigned int i = 0; i < 4; ++i)
      fan[i] = {centre->second, face[i], face[(i + 1) % 4], invalid_index};
    return fan;
  }
  std::rotate(face.begin(), std::min_element(face.begin(), face.end()), face.end());
  return {{face[0], face[1], face[2], invalid_index}, {face[0], face[2], face[3], invalid_index}};
}

/// The patches for the triangles of a curved quadrilateral, and for their new edges. A node at its
/// centre moves onto it.
std::vector<Patch> cut_patch(const Patch &whole, const std::map<FaceCorners, const Patch *> &edges,
                             const FaceCentres &centres, std::vector<Position> &nodes)
{
  const std::vector<Index> &c = whole.corners;
  CurvedCell surface({CellKind::hypercube, 2}, c.data(), nodes);
  unsigned int degree = std::max(whole.degree, 2U);
  const auto bend = [&](const Patch &patch) {
    const Entity entity = surface.find(patch.corners).value();
    surface.bulges.emplace_back(entity, surface.fit(entity, patch));
    degree = std::max(degree, patch.degree);
  };
  const FaceCorners around = {c[0], c[1], c[3], c[2]};
  for (unsigned int k = 0; k < 4; ++k)
    if (const auto edge =
            edges.find(sorted({around[k], around[(k + 1) % 4], invalid_index, invalid_index}));
        edge != edges.end())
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
  const std::vector<FaceCorners> triangles = cut_face(around, centres);
  if (triangles.size() == 4)
    nodes[triangles[0][0]] = at(surface.reference.centre());
  for (const FaceCorners &t : triangles) {
    add_piece({t[0], t[1], t[2]});
    if (triangles.size() == 4 || &t == &triangles[0])
      add_piece({t[0], t[2]});
  }
  return pieces;
}

void cut_patches(GmshModel &model, const FaceCentres &centres)
{
  std::map<FaceCorners, const Patch *> edges;
  for (const Patch &patch : model.patches)
    if (patch.corners.size() == 2)
      edges[sorted({patch.corners[0], patch.corners[1], invalid_index, invalid_index})] = &patch;
  std::vector<Patch> all;
  for (const Patch &patch : model.patches)
    for (Patch &piece : patch.corners.size() == 4 ? cut_patch(patch, edges, centres, model.nodes)
                                                  : std::vector{patch})
      all.push_back(std::move(piece));
  model.patches = std::move(all);
}

/// The simplices that join one node to the cut faces that do not contain it.
struct Cone
{
  Cone(const GmshModel &model, const GmshElement &cell, const Index apex,
       const FaceCentres &centres = {})
  {
    for (unsigned int f = 0; f < topology(cell.shape).faces.size(); ++f) {
      const FaceCorners face = cell.face(f);
      if (std::find(face.begin(), face.end(), apex) != face.end())
        continue;
      for (const FaceCorners &base : cut_face(face, centres)) {
        simplices.push_back({apex, base[0], base[1], base[2]});
        least_thickness = std::min(least_thickness, thickness(model, simplices.back()));
      }
    }
  }

  std::vector<std::array<Index, 4>> simplices;
  double least_thickness = 1;
};

/// A quadrilateral is cut along its better diagonal.
Cone cut_2d(const GmshModel &model, const GmshElement &cell)
{
  const Cone first(model, cell, cell.corners[0]), second(model, cell, cell.corners[1]);
  // The margin keeps rounding from choosing between the diagonals of a rectangle.
  return second.least_thickness > 1.001 * first.least_thickness ? second : first;
}

/// The cone from the lowest corner fits the diagonals of all faces. Where a face has a centre, or a
/// distorted cell makes that cone nearly flat, the one from a new node at the centre takes its
/// place.
Cone cut_3d(GmshModel &model, const GmshElement &cell, const FaceCentres &centres)
{
  model.nodes.push_back(model.centre(cell));
  Cone from_centre(model, cell, model.nodes.size() - 1, centres);
  for (unsigned int f = 0; f < topology(cell.shape).faces.size(); ++f)
    if (centres.count(sorted(cell.face(f))) > 0)
      return from_centre;
  Cone from_corner(model, cell, *std::min_element(cell.corners.begin(), cell.corners.end()));
  if (from_corner.least_thickness < 0.1 * from_centre.least_thickness)
    return from_centre;
  model.nodes.pop_back();
  return from_corner;
}
} // namespace

void cut_into_simplices(GmshModel &model, std::vector<OuterFace> &outer_faces)
{
  const ElementShape shape = model.dim == 2 ? ElementShape::triangle : ElementShape::tetrahedron;
  const FaceCentres centres = add_face_centres(model, outer_faces);
  cut_patches(model, centres);
  std::vector<GmshElement> simplices;
  for (const GmshElement &cell : model.cells) {
    if (cell.shape == shape) {
      simplices.push_back(cell);
      continue;
    }
    const Cone cone = model.dim == 2 ? cut_2d(model, cell) : cut_3d(model, cell, centres);
    if (cone.least_thickness <= 0)
      refuse_twisted(model, cell);
    for (const auto &corners : cone.simplices) {
      GmshElement piece = {cell.tag, shape, cell.groups, {}};
      piece.corners.fill(invalid_index);
      std::copy(corners.begin(), corners.end(), piece.corners.begin());
      simplices.push_back(piece);
    }
  }
  model.cells = std::move(simplices);

  std::vector<OuterFace> pieces;
  for (const OuterFace &face : outer_faces)
    for (const FaceCorners &corners : cut_face(face.corners, centres))
      pieces.push_back({corners, invalid_index, face.groups, face.is_inner});
  outer_faces = std::move(pieces);
}
} // namespace wgmg::internal
