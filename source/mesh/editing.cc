#include <wgmg/mesh/editing.h>

#include <wgmg/base/errors.h>

#include "base/disjoint_sets.h"
#include "base/messages.h"
#include "mesh/bounding_box.h"
#include "mesh/curved/geometry.h"
#include "mesh/periodic_pairing.h"
#include "mesh/topology.h"

#include <utility>

namespace wgmg
{
using namespace internal;

namespace
{
/// The first place in CoarseMesh::cells where a cell lists a vertex.
Index corner_of(const CoarseMesh &mesh, const Index cell, const Index vertex)
{
  const Indices corners = Sides(mesh).corners(cell);
  return Index(std::find(corners.begin(), corners.end(), vertex) - mesh.cells.data());
}

/// Joins the corners of cells that share a vertex through faces.
DisjointSets join_corners(const CoarseMesh &mesh, const std::vector<Index> &across)
{
  const Sides sides(mesh);
  DisjointSets corners(mesh.cells.size());
  for (Index cell = 0; cell < mesh.n_cells(); ++cell) {
    for (const Index &vertex : sides.corners(cell))
      corners.join(Index(&vertex - mesh.cells.data()), corner_of(mesh, cell, vertex));
    for (Index side = sides.first(cell); side < sides.first(cell + 1); ++side)
      if (across[side] < side) {
        const Index other = sides.cell(across[side]);
        for (const Index vertex : sides.vertices(side))
          corners.join(corner_of(mesh, cell, vertex), corner_of(mesh, other, vertex));
      }
  }
  return corners;
}

/// Gives each set of corners a vertex of its own: around a vertex, all but the first get a copy.
void separate(CoarseMesh &mesh, DisjointSets corners)
{
  std::vector<bool> is_taken(mesh.vertices.size());
  for (Index corner = 0; corner < mesh.cells.size(); ++corner)
    if (Index &vertex = mesh.cells[corner]; corners.root(corner) != corner)
      vertex = mesh.cells[corners.root(corner)];
    else if (is_taken[vertex]) {
      mesh.vertices.push_back(Position(mesh.vertices[vertex]));
      vertex = Index(mesh.vertices.size() - 1);
    } else
      is_taken[vertex] = true;
}

/// Cuts faces of polytopes into the pieces around a new vertex at their centre.
void fan_out_faces(CoarseMesh &mesh, const Topology::Labels &faces,
                   const std::vector<Index> &across)
{
  const Sides sides(mesh);
  const auto for_each_piece = [&](const Index side, const Index centre, const auto &visit) {
    const SideVertices loop = sides.vertices(side);
    for (Index k = 0; k < loop.size(); ++k)
      visit(mesh.dim == 3 ? std::vector{loop[k], loop[(k + 1) % loop.size()], centre}
            : k == 0      ? std::vector{loop[0], centre}
                          : std::vector{centre, loop[1]});
  };
  std::vector<Index> centres(sides.size(), invalid_index);
  for (const auto &[side, id] : faces) {
    centres[side] = centres[across[side]] = Index(mesh.vertices.size());
    mesh.vertices.push_back(sides.centre(side));
    for_each_piece(side, centres[side], [&, id = id](const std::vector<Index> &piece) {
      list_face(mesh, {piece.data(), Index(piece.size())}, id, true);
    });
  }
  Lists loops;
  std::vector<Index> first_sides = {0};
  for (Index cell = 0; cell < mesh.n_cells(); ++cell) {
    for (Index side = sides.first(cell); side < sides.first(cell + 1); ++side)
      if (centres[side] == invalid_index)
        loops.push_back(sides.vertices(side));
      else
        for_each_piece(side, centres[side], [&](const auto &piece) { loops.push_back(piece); });
    first_sides.push_back(loops.size());
  }
  mesh.cells = std::move(loops.entries);
  mesh.side_starts = std::move(loops.starts);
  mesh.first_sides = std::move(first_sides);
}

/// Gives faces a vertex at their centre, and splits both simplices around it. A face is passed
/// over if another one has split one of its cells.
void split_faces(CoarseMesh &mesh, const Topology::Labels &faces, const std::vector<Index> &across)
{
  const Sides sides(mesh);
  if (mesh.kind != CellKind::simplex)
    throw InputError(
        "the inner boundary at " + to_text(sides.centre(faces[0].first), mesh.dim) +
        " is only one cell wide.\nMesh it with at least two, or set Mesh/Cells = simplices.");
  std::vector<Index> parents(mesh.n_cells());
  std::iota(parents.begin(), parents.end(), 0);
  std::vector<bool> is_split(mesh.n_cells());
  for (const auto &[side, id] : faces) {
    const std::array cells = {sides.cell(across[side]), sides.cell(side)};
    if (is_split[cells[0]] || is_split[cells[1]])
      continue;
    const SideVertices face = sides.vertices(side);
    const auto centre = Index(mesh.vertices.size());
    mesh.vertices.push_back(sides.centre(side));
    for (const Index cell : cells) {
      const std::vector<Index> whole(sides.corners(cell).begin(), sides.corners(cell).end());
      mesh.cells[corner_of(mesh, cell, face[0])] = centre;
      for (Index k = 1; k < face.size(); ++k)
        std::replace_copy(whole.begin(), whole.end(), std::back_inserter(mesh.cells), face[k],
                          centre);
      parents.insert(parents.end(), face.size() - 1, cell);
      is_split[cell] = true;
    }
    for (const Index vertex : face) {
      std::replace_copy(face.begin(), face.end(), std::back_inserter(mesh.inner_faces), vertex,
                        centre);
      mesh.inner_ids.push_back(id);
    }
  }
  inherit_from(mesh, parents);
}

/// From the middle of one part of the boundary to that of another. With `along_normal`, only the
/// part of that along the normal of the faces, which must be an axis.
Position shift_between(const CoarseMesh &mesh, const std::vector<unsigned int> &ids,
                       const std::vector<unsigned int> &image_ids, const bool along_normal)
{
  Box part, image;
  Position keeps = {1, 1, 1};
  for (const auto &[side, id] : topology_of(mesh).boundary)
    if (const SideVertices face = Sides(mesh).vertices(side); contains(ids, id)) {
      part.extend(mesh.vertices, face);
      for (Index v = 0; v < face.size() && along_normal; ++v) {
        const Position &a = mesh.vertices[face[v]], &b = mesh.vertices[face[(v + 1) % face.size()]];
        for (int d = 0; d < 3; ++d)
          keeps[d] = std::abs(a[d] - b[d]) > 0.5 * distance(a, b) ? 0 : keeps[d];
      }
    } else if (contains(image_ids, id))
      image.extend(mesh.vertices, face);
  Position shift = difference(image.centre(), part.centre());
  const double length = distance(shift, {}); // not a number if a part has no faces
  for (int d = 0; d < 3; ++d)
    shift[d] = std::abs(shift[d]) >= 1e-9 * length ? keeps[d] * shift[d] : 0;
  return shift;
}

/// Moves the vertices of two paired faces, within rounding, so that one is an exact copy of the
/// other. Returns false if they are not that near.
bool snap(CoarseMesh &mesh, const SideVertices &face, const SideVertices &image,
          const Position &shift)
{
  const double length = distance(Box().extend(mesh.vertices, face).widths(), {});
  for (const Index vertex : face) {
    const Position target = shifted(mesh.vertices[vertex], shift);
    const Index partner = *std::min_element(image.begin(), image.end(), [&](Index a, Index b) {
      return distance(mesh.vertices[a], target) < distance(mesh.vertices[b], target);
    });
    if (face.size() != image.size() || !is_copy({target, length}, mesh.vertices[partner]))
      return false;
    mesh.vertices[partner] = target;
    mesh.vertices[vertex] = shifted(target, shift, -1);
  }
  return true;
}
} // namespace

void cut_along(CoarseMesh &mesh, const std::vector<unsigned int> &inner_ids)
{
  const Sides sides(mesh);
  const Topology &whole = topology_of(mesh);
  Topology cut = whole;
  cut.inner.clear();
  for (const auto &[side, id] : whole.inner)
    if (contains(inner_ids, id))
      for (const Index own : {side, whole.across[side]}) {
        cut.across[own] = invalid_index;
        cut.boundary.emplace_back(own, id);
      }
    else
      cut.inner.emplace_back(side, id);
  DisjointSets corners = join_corners(mesh, cut.across);

  // A face is known by its vertices. If all lie on the rim of the cut, it needs one more to open.
  Topology::Labels narrow;
  for (const auto &label : whole.inner) {
    const auto is_shared = [&, side = label.first](const Index vertex) {
      return corners.root(corner_of(mesh, sides.cell(side), vertex)) ==
             corners.root(corner_of(mesh, sides.cell(whole.across[side]), vertex));
    };
    if (const SideVertices face = sides.vertices(label.first);
        contains(inner_ids, label.second) && std::all_of(face.begin(), face.end(), is_shared))
      narrow.push_back(label);
  }
  if (!narrow.empty()) {
    (mesh.kind == CellKind::polytope ? fan_out_faces : split_faces)(mesh, narrow, whole.across);
    return cut_along(mesh, inner_ids);
  }
  settle_geometry(mesh);
  separate(mesh, std::move(corners));
  set_topology(mesh, std::move(cut));
}

void keep_cells(CoarseMesh &mesh, const std::vector<bool> &stays)
{
  if (stays.size() != mesh.n_cells())
    throw std::invalid_argument("keep_cells needs one flag for each cell.");
  if (!contains(stays, true))
    throw InputError("no cell of the mesh is active.\nGive some a positive coefficient.");
  const Sides sides(mesh);
  const Topology &whole = topology_of(mesh);
  settle_geometry(mesh);

  std::vector<Index> parents, cells, side_starts = {0}, first_sides = {0};
  std::vector<Index> side_numbers(sides.size(), invalid_index);
  Index n_sides = 0;
  for (Index cell = 0; cell < stays.size(); ++cell)
    if (stays[cell]) {
      parents.push_back(cell);
      cells.insert(cells.end(), sides.corners(cell).begin(), sides.corners(cell).end());
      for (Index side = sides.first(cell); side < sides.first(cell + 1); ++side) {
        side_numbers[side] = n_sides++;
        side_starts.push_back(side_starts.back() + sides.vertices(side).size());
      }
      first_sides.push_back(n_sides);
    }

  Topology kept = {std::vector<Index>(n_sides, invalid_index), {}, {}};
  for (Index side = 0; side < sides.size(); ++side)
    if (const Index own = side_numbers[side], other = whole.across[side];
        own != invalid_index && other != invalid_index)
      if ((kept.across[own] = side_numbers[other]) == invalid_index)
        kept.boundary.emplace_back(own, sealed_boundary_id);
  for (const auto &[side, id] : whole.boundary)
    if (side_numbers[side] != invalid_index)
      kept.boundary.emplace_back(side_numbers[side], id);
  for (const auto &[side, id] : whole.inner)
    if (side_numbers[side] != invalid_index && kept.across[side_numbers[side]] != invalid_index)
      kept.inner.emplace_back(side_numbers[side], id);

  const std::vector<Position> positions = std::exchange(mesh.vertices, {});
  mesh.cells = std::move(cells);
  for (const Index vertex : renumber_by_first_use(mesh.cells, positions.size()))
    mesh.vertices.push_back(positions[vertex]);
  if (mesh.kind == CellKind::polytope) {
    mesh.side_starts = std::move(side_starts);
    mesh.first_sides = std::move(first_sides);
  }
  inherit_from(mesh, parents);
  separate(mesh, join_corners(mesh, kept.across)); // cells that touch only at a vertex or an edge
  set_topology(mesh, std::move(kept));
}

PeriodicPair make_periodic(CoarseMesh &mesh, const std::vector<unsigned int> &ids,
                           const std::vector<unsigned int> &image_ids, const bool seal_unpaired)
{
  return pair_faces(mesh, {ids, image_ids, shift_between(mesh, ids, image_ids, seal_unpaired)},
                    seal_unpaired);
}

PeriodicPair internal::pair_faces(CoarseMesh &mesh, const PeriodicPair &pair,
                                  const bool seal_unpaired)
{
  const Sides sides(mesh);
  std::vector<bool> is_sealed(sides.size());
  for (const auto &[side, image] : periodic_sides(mesh, pair))
    if (const Index lone = std::min(side, image);
        std::max(side, image) == invalid_index && seal_unpaired)
      is_sealed[lone] = true;
    else if (std::max(side, image) == invalid_index ||
             !snap(mesh, sides.vertices(side), sides.vertices(image), pair.shift))
      throw InputError("the periodic faces do not pair up: the one at " +
                       to_text(sides.centre(lone), mesh.dim) + " has no copy at a distance of " +
                       to_text(scaled(pair.shift, lone == side ? 1 : -1), mesh.dim) +
                       ".\nThe two parts must be meshed alike: in Gmsh, use Periodic Curve or "
                       "Periodic Surface.");
  relabel_boundary(mesh, [&](const Index side, const unsigned int id) {
    return is_sealed[side] ? sealed_boundary_id : id;
  });
  return mesh.periodic.emplace_back(pair);
}
} // namespace wgmg
