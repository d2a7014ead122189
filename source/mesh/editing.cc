#include <wgmg/mesh/editing.h>

#include <wgmg/base/errors.h>

#include "base/disjoint_sets.h"
#include "base/messages.h"
#include "base/positions.h"
#include "mesh/sides.h"

#include <deal.II/base/exceptions.h>

#include <algorithm>
#include <limits>

namespace wgmg
{
using namespace internal;

namespace
{
/// The place in CoarseMesh::cells where a cell lists a vertex.
Index corner_of(const CoarseMesh &mesh, const Index cell, const Index vertex)
{
  const auto first = mesh.cells.begin() + std::ptrdiff_t(cell) * mesh.vertices_per_cell();
  return Index(std::find(first, first + mesh.vertices_per_cell(), vertex) - mesh.cells.begin());
}

/// Joins the corners of cells that share a vertex through faces that are not cut.
DisjointSets join_corners(const CoarseMesh &mesh, const Sides &sides,
                          const std::vector<unsigned int> &cut)
{
  DisjointSets corners(mesh.cells.size());
  for (Index side = 0; side < sides.size(); ++side)
    if (const Index other = sides.across[side]; other < side && !contains(cut, sides.ids[side]))
      for (const Index vertex : sides.key(side))
        if (vertex != invalid_index)
          corners.join(corner_of(mesh, sides.cell(side), vertex),
                       corner_of(mesh, sides.cell(other), vertex));
  return corners;
}

/// The faces to be cut whose two sides would still have the same vertices.
std::vector<Index> closed_faces(const CoarseMesh &mesh, const Sides &sides,
                                const std::vector<unsigned int> &cut)
{
  DisjointSets corners = join_corners(mesh, sides, cut);
  std::vector<Index> all;
  for (Index side = 0; side < sides.size(); ++side)
    if (const Index other = sides.across[side]; other < side && contains(cut, sides.ids[side])) {
      const Sides::Key key = sides.key(side);
      if (std::all_of(key.begin(), key.begin() + mesh.vertices_per_face(), [&](const Index vertex) {
            return corners.root(corner_of(mesh, sides.cell(side), vertex)) ==
                   corners.root(corner_of(mesh, sides.cell(other), vertex));
          }))
        all.push_back(side);
    }
  return all;
}

/// Gives a face of two simplices a vertex at its centre, and splits both around it.
void split_face(CoarseMesh &mesh, const Sides &sides, const Index side)
{
  const Sides::Key key = sides.key(side);
  const auto centre = Index(mesh.vertices.size());
  mesh.vertices.push_back(sides.centre(side));
  for (const Index cell : {sides.cell(side), sides.cell(sides.across[side])}) {
    const auto first = mesh.cells.begin() + std::ptrdiff_t(cell) * (mesh.dim + 1);
    const std::vector<Index> whole(first, first + mesh.dim + 1);
    std::replace(first, first + mesh.dim + 1, key[0], centre);
    for (int k = 1; k < mesh.dim; ++k) {
      std::replace_copy(whole.begin(), whole.end(), std::back_inserter(mesh.cells), key[k], centre);
      mesh.material_ids.push_back(mesh.material_ids[cell]);
    }
  }
  for (int k = 0; k < mesh.dim; ++k) {
    std::replace_copy(key.begin(), key.begin() + mesh.dim, std::back_inserter(mesh.inner_faces),
                      key[k], centre);
    mesh.inner_ids.push_back(sides.ids[side]);
  }
}

/// All vertices of such a face lie on the rim of the cut, and a face is known by its vertices.
void open_narrow_faces(CoarseMesh &mesh, const std::vector<unsigned int> &cut)
{
  for (;;) {
    const Sides sides(mesh);
    const std::vector<Index> closed = closed_faces(mesh, sides, cut);
    if (closed.empty())
      return;
    if (mesh.kind == CellKind::hypercube)
      throw InputError(
          "the inner boundary at " + to_text(sides.centre(closed[0]), mesh.dim) +
          " is only one cell wide.\nMesh it with at least two, or set Mesh/Cells = simplices.");
    std::vector<bool> is_split(mesh.n_cells());
    for (const Index side : closed)
      if (const Index a = sides.cell(side), b = sides.cell(sides.across[side]);
          !is_split[a] && !is_split[b]) {
        split_face(mesh, sides, side);
        is_split[a] = is_split[b] = true;
      }
  }
}

/// The centre of the bounding box of a part of the boundary.
Position middle_of(const CoarseMesh &mesh, const Sides &sides, const std::vector<unsigned int> &ids)
{
  constexpr double huge = std::numeric_limits<double>::max();
  Position low = {huge, huge, huge}, high = {-huge, -huge, -huge};
  for (Index side = 0; side < sides.size(); ++side)
    if (sides.across[side] == invalid_index && contains(ids, sides.ids[side]))
      for (const Index vertex : sides.key(side))
        for (int d = 0; d < 3 && vertex != invalid_index; ++d) {
          low[d] = std::min(low[d], mesh.vertices[vertex][d]);
          high[d] = std::max(high[d], mesh.vertices[vertex][d]);
        }
  return scaled(shifted(low, high), 0.5);
}

/// The part of a pair's shift along the normal of its faces, which must be an axis.
Position shift_across(const CoarseMesh &mesh, const Sides &sides, const PeriodicPair &pair)
{
  Position shift = pair.shift;
  for (Index side = 0; side < sides.size(); ++side)
    if (sides.across[side] == invalid_index && contains(pair.ids, sides.ids[side])) {
      const Sides::Key key = sides.key(side);
      for (unsigned int v = 1; v < mesh.vertices_per_face(); ++v) {
        const Position &a = mesh.vertices[key[0]], &b = mesh.vertices[key[v]];
        for (int d = 0; d < 3; ++d)
          shift[d] = std::abs(a[d] - b[d]) > 0.5 * distance(a, b) ? 0 : shift[d];
      }
    }
  return shift;
}

/// Moves the vertices of two paired faces, within rounding, so that one is an exact copy of the
/// other. Returns false if they are not that near.
bool snap(CoarseMesh &mesh, const Sides::Key &face, const Sides::Key &image, const Position &shift)
{
  const unsigned int n = mesh.vertices_per_face();
  const double tolerance = 1e-4 * distance(mesh.vertices[face[0]], mesh.vertices[face[1]]);
  for (unsigned int v = 0; v < n; ++v) {
    const Position target = shifted(mesh.vertices[face[v]], shift);
    const auto partner = std::find_if(image.begin(), image.begin() + n, [&](const Index other) {
      return distance(mesh.vertices[other], target) <= tolerance;
    });
    if (partner == image.begin() + n)
      return false;
    mesh.vertices[*partner] = target;
    mesh.vertices[face[v]] = shifted(target, shift, -1);
  }
  return true;
}
} // namespace

void cut_along(CoarseMesh &mesh, const std::vector<unsigned int> &inner_ids)
{
  if (!inner_ids.empty())
    open_narrow_faces(mesh, inner_ids);
  Sides sides(mesh);
  DisjointSets corners = join_corners(mesh, sides, inner_ids);

  for (Index side = 0; side < sides.size(); ++side)
    if (contains(inner_ids, sides.ids[side]))
      sides.across[side] = invalid_index;

  // Around a vertex, each set of cells but the first gets a copy of it.
  std::vector<bool> is_taken(mesh.vertices.size());
  for (Index corner = 0; corner < mesh.cells.size(); ++corner)
    if (Index &vertex = mesh.cells[corner]; corners.root(corner) != corner)
      vertex = mesh.cells[corners.root(corner)];
    else if (is_taken[vertex]) {
      mesh.vertices.push_back(Position(mesh.vertices[vertex]));
      vertex = Index(mesh.vertices.size() - 1);
    } else
      is_taken[vertex] = true;
  sides.store_boundary(mesh);
  mesh.inner_faces.clear();
  mesh.inner_ids.clear();
}

void keep_cells(CoarseMesh &mesh, const std::vector<bool> &stays)
{
  AssertDimension(stays.size(), mesh.n_cells());
  if (!contains(stays, true))
    throw InputError("no cell of the mesh is active.\nGive some a positive coefficient.");
  Sides sides(mesh);
  for (Index side = 0; side < sides.size(); ++side)
    if (!stays[sides.cell(side)])
      sides.across[side] = side; // so that it is not listed
    else if (sides.across[side] != invalid_index && !stays[sides.cell(sides.across[side])]) {
      sides.across[side] = invalid_index;
      sides.ids[side] = sealed_boundary_id;
    }
  sides.store_boundary(mesh);

  const CoarseMesh old = mesh;
  std::vector<Index> numbers(old.vertices.size(), invalid_index);
  mesh.vertices.clear();
  mesh.cells.clear();
  mesh.material_ids.clear();
  for (std::size_t k = 0; k < old.cells.size(); ++k)
    if (const Index vertex = old.cells[k]; stays[k / old.vertices_per_cell()]) {
      if (numbers[vertex] == invalid_index) {
        numbers[vertex] = Index(mesh.vertices.size());
        mesh.vertices.push_back(old.vertices[vertex]);
      }
      mesh.cells.push_back(numbers[vertex]);
      if (k % old.vertices_per_cell() == 0)
        mesh.material_ids.push_back(old.material_ids[k / old.vertices_per_cell()]);
    }
  for (Index &vertex : mesh.boundary_faces)
    vertex = numbers[vertex];
  mesh.inner_faces.clear();
  mesh.inner_ids.clear();
  mesh.element_data.clear();
  cut_along(mesh, {}); // parts the cells that now touch only at a vertex or an edge
}

PeriodicPair make_periodic(CoarseMesh &mesh, const std::vector<unsigned int> &ids,
                           const std::vector<unsigned int> &image_ids, const bool seal_unpaired)
{
  Sides sides(mesh);
  PeriodicPair pair = {ids, image_ids,
                       difference(middle_of(mesh, sides, image_ids), middle_of(mesh, sides, ids))};
  const double longest =
      std::max({std::abs(pair.shift[0]), std::abs(pair.shift[1]), std::abs(pair.shift[2])});
  for (double &part : pair.shift)
    part = std::abs(part) < 1e-9 * longest ? 0 : part;
  if (seal_unpaired)
    pair.shift = shift_across(mesh, sides, pair);

  for (const auto &[side, image] : periodic_sides(mesh, sides, pair))
    if (side == invalid_index || image == invalid_index ||
        !snap(mesh, sides.key(side), sides.key(image), pair.shift)) {
      const Index lone = std::min(side, image);
      if (!seal_unpaired || std::max(side, image) != invalid_index)
        throw InputError("the periodic faces do not pair up: the one at " +
                         to_text(sides.centre(lone), mesh.dim) + " has no copy at a distance of " +
                         to_text(scaled(pair.shift, lone == side ? 1 : -1), mesh.dim) +
                         ".\nThe two parts must be meshed alike: in Gmsh, use Periodic Curve or "
                         "Periodic Surface.");
      sides.ids[lone] = sealed_boundary_id;
    }
  sides.store_boundary(mesh);
  return mesh.periodic.emplace_back(pair);
}
} // namespace wgmg
