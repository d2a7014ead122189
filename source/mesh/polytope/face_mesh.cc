#include "mesh/polytope/face_mesh.h"

#include "mesh/periodic_pairing.h"

namespace wgmg::internal
{
FaceMesh::FaceMesh(const CoarseMesh &mesh)
    : dim(mesh.dim), vertices(mesh.vertices), cells(mesh.n_cells()), coarse(mesh),
      material_ids(mesh.material_ids)
{
  const Topology &topology = topology_of(mesh);
  std::vector<Index> polygon_of_side(dim == 3 ? topology.across.size() : 0);
  for (Index cell = 0; cell < cells.size(); ++cell)
    if (dim == 2) {
      polygons.push_back({outline_of(mesh, cell), {cell, invalid_index}});
      cells[cell] = {cell};
    } else
      for (Index side = mesh.first_sides[cell]; side < mesh.first_sides[cell + 1]; ++side) {
        if (const Index other = topology.across[side]; other < side)
          polygons[polygon_of_side[side] = polygon_of_side[other]].cells[1] = cell;
        else {
          const Indices loop = side_loop(mesh, side);
          polygon_of_side[side] = Index(polygons.size());
          polygons.push_back({{loop.begin(), loop.end()}, {cell, invalid_index}});
        }
        cells[cell].push_back(polygon_of_side[side]);
      }
  if (dim == 3)
    for (const Topology::Labels *labels : {&topology.boundary, &topology.inner})
      for (const auto &[side, id] : *labels)
        polygons[polygon_of_side[side]].id = id;
  pair_periodic_sides(polygon_of_side);
}

void FaceMesh::pair_periodic_sides(const std::vector<Index> &polygon_of_side)
{
  for (const PeriodicPair &pair : coarse.periodic) {
    const std::vector<std::array<Index, 2>> sides = periodic_sides(coarse, pair);
    for (const int from : {0, 1}) {
      Shift &shift = shifts.emplace_back(Shift{scaled(pair.shift, 1 - 2 * from), {}});
      for (const std::array<Index, 2> &both : sides) {
        if (contains(both, invalid_index))
          continue;
        const Indices image = side_loop(coarse, both[1 - from]);
        for (const Index vertex : side_loop(coarse, both[from])) {
          const Position target = shifted(vertices[vertex], shift.vector);
          shift.images[vertex] =
              *std::min_element(image.begin(), image.end(), [&](Index a, Index b) {
                return distance(vertices[a], target) < distance(vertices[b], target);
              });
        }
        if (dim == 3) {
          Polygon &face = polygons[polygon_of_side[both[from]]];
          face.partner = polygon_of_side[both[1 - from]];
          face.shift = Index(shifts.size() - 1);
        }
      }
    }
  }
}

/// Appends the vertices from a up to, but without, b.
void FaceMesh::append_path(const Index a, const Index b, VertexLoop &path) const
{
  const auto found = edge_vertices.find(edge_key(a, b));
  if (found == edge_vertices.end())
    return path.push_back(a);
  append_path(a, found->second, path);
  append_path(found->second, b, path);
}

const VertexLoop &FaceMesh::loop(const Index polygon)
{
  VertexLoop &known = polygons[polygon].loop, path;
  path.reserve(known.size() + 2);
  for (std::size_t k = 0; k < known.size(); ++k)
    append_path(known[k], known[(k + 1) % known.size()], path);
  if (path.size() > known.size())
    known = std::move(path);
  return known;
}

Index FaceMesh::split_edge(const Index a, const Index b, const double share)
{
  const auto [entry, is_new] = edge_vertices.try_emplace(edge_key(a, b), vertices.size());
  const Index middle = entry->second;
  if (!is_new)
    return middle;
  vertices.push_back(shifted(vertices[a], difference(vertices[b], vertices[a]), share));
  for (Shift &shift : shifts)
    if (shift.images.count(a) > 0 && shift.images.count(b) > 0) {
      const Index image = split_edge(shift.images[a], shift.images[b], share);
      shift.images[middle] = image;
    }
  return middle;
}

/// Keeps the part from a to b, and returns a new polygon for that from b to a.
Index FaceMesh::halve(const Index polygon, const Index a, const Index b)
{
  loop(polygon);
  Polygon second = polygons[polygon];
  VertexLoop &first = polygons[polygon].loop;
  std::rotate(first.begin(), std::find(first.begin(), first.end(), a), first.end());
  const auto end = std::find(first.begin(), first.end(), b);
  second.loop.assign(end, first.end());
  second.loop.push_back(a);
  first.erase(end + 1, first.end());
  polygons.push_back(std::move(second));
  return Index(polygons.size() - 1);
}

void FaceMesh::split_face(const Index face, const Index a, const Index b)
{
  const VertexLoop &around = loop(face);
  const auto n = std::ptrdiff_t(around.size());
  const auto i = std::find(around.begin(), around.end(), a),
             j = std::find(around.begin(), around.end(), b);
  if (std::max(i, j) == around.end() || std::abs(i - j) == 1 || std::abs(i - j) == n - 1)
    return;
  const auto split = [&](const Index polygon, const Index from, const Index to) {
    const Index added = halve(polygon, from, to);
    for (const Index cell : polygons[added].cells)
      if (cell != invalid_index)
        cells[cell].push_back(added);
    return added;
  };
  const Index added = split(face, a, b);
  if (const Index partner = polygons[face].partner; partner != invalid_index) {
    // The partner runs the other way round.
    const auto &images = shifts[polygons[face].shift].images;
    const Index image = split(partner, images.at(b), images.at(a));
    polygons[added].partner = image;
    polygons[image].partner = added;
  }
}

void FaceMesh::split_polygon(const Index cell, const Index a, const Index b)
{
  const Index added = halve(cell, a, b);
  polygons[added].cells[0] = added;
  cells.push_back({added});
  material_ids.push_back(material_ids[cell]);
}

void FaceMesh::split_polyhedron(const Index cell, const std::vector<Index> &faces, VertexLoop rim)
{
  const auto added = Index(cells.size()), cut = Index(polygons.size());
  polygons.push_back({std::move(rim), {cell, added}});
  for (const Index face : faces) {
    polygons[face].cells[is_outward(face, cell) ? 0 : 1] = added;
    cells[cell].erase(std::find(cells[cell].begin(), cells[cell].end(), face));
  }
  cells[cell].push_back(cut);
  cells.emplace_back(faces).push_back(cut);
  material_ids.push_back(material_ids[cell]);
}

CoarseMesh FaceMesh::finish()
{
  CoarseMesh mesh = polytopes_like(coarse);
  Lists sides;
  Topology topology;
  std::vector<Index> first_side(polygons.size(), invalid_index);
  for (Index cell = 0; cell < cells.size(); ++cell) {
    for (const Index p : cells[cell]) {
      const VertexLoop &around = loop(p);
      if (dim == 2) {
        for (std::size_t k = 0; k < around.size(); ++k)
          sides.push_back(DirectedEdge{around[k], around[(k + 1) % around.size()]});
        continue;
      }
      const Index side = sides.size();
      sides.push_back(around);
      if (!is_outward(p, cell))
        std::reverse(sides.entries.begin() + sides.starts[side], sides.entries.end());
      topology.across.push_back(first_side[p]);
      if (first_side[p] != invalid_index)
        topology.across[first_side[p]] = side;
      else if (polygons[p].cells[1] == invalid_index)
        topology.boundary.emplace_back(side, polygons[p].id);
      else if (polygons[p].id != 0)
        topology.inner.emplace_back(side, polygons[p].id);
      first_side[p] = side;
    }
    mesh.first_sides.push_back(sides.size());
  }
  mesh.vertices = std::move(vertices);
  mesh.material_ids = std::move(material_ids);
  mesh.cells = std::move(sides.entries);
  mesh.side_starts = std::move(sides.starts);
  if (dim == 3) {
    set_topology(mesh, std::move(topology));
    return mesh;
  }
  const Topology &old = topology_of(coarse);
  for (const Topology::Labels *labels : {&old.boundary, &old.inner})
    for (const auto &[side, id] : *labels) {
      const Indices ends = side_loop(coarse, side);
      VertexLoop path;
      append_path(ends[0], ends[1], path);
      path.push_back(ends[1]);
      for (std::size_t k = 1; k < path.size(); ++k)
        list_face(mesh, {&path[k - 1], 2}, id, labels == &old.inner);
    }
  return mesh;
}
} // namespace wgmg::internal
