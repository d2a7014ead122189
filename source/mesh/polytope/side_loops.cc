#include "mesh/polytope/side_loops.h"

#include <wgmg/mesh/editing.h>

#include "base/messages.h"
#include "base/remark.h"
#include "mesh/bounding_box.h"
#include "mesh/polytope/family.h"

#include <map>
#include <utility>

namespace wgmg::internal
{
Inertia inertia_of(const CoarseMesh &mesh, const Index cell)
{
  const Sides sides(mesh);
  Inertia inertia(mesh.dim, mesh.vertices[sides.corners(cell)[0]]);
  for (Index side = sides.first(cell); side < sides.first(cell + 1); ++side) {
    const SideVertices loop = sides.vertices(side);
    inertia.add_side(mesh.vertices, {loop.begin(), loop.size()});
  }
  return inertia;
}

VertexLoop outline_of(const CoarseMesh &mesh, const Index cell)
{
  std::vector<DirectedEdge> edges;
  for (Index side = mesh.first_sides[cell]; side < mesh.first_sides[cell + 1]; ++side)
    append_edges(side_loop(mesh, side), edges);
  const std::vector<VertexLoop> loops = join_edges(edges);
  return loops.size() == 1 && loops[0].size() == edges.size() ? loops[0] : VertexLoop();
}

double size_at_side(const CoarseMesh &mesh, const Index side)
{
  const Sides sides(mesh);
  const Position normal = outward_normal(mesh, side), centre = sides.centre(side);
  double width = 0;
  for (const Index vertex : sides.corners(sides.cell(side)))
    width = std::max(width, dot(difference(centre, mesh.vertices[vertex]), normal));
  return std::min(width, distance(Box().extend(mesh.vertices, sides.vertices(side)).widths(), {}));
}

void replace_sides(CoarseMesh &mesh, const std::function<void(Index, Lists &)> &append)
{
  const Sides sides(mesh);
  const Topology &topology = topology_of(mesh);
  Lists loops;
  std::vector<Index> first_loops = {0}, first_sides = {0};
  for (Index cell = 0; cell < mesh.n_cells(); ++cell) {
    for (Index side = sides.first(cell); side < sides.first(cell + 1); ++side) {
      append(side, loops);
      first_loops.push_back(loops.size());
    }
    first_sides.push_back(loops.size());
  }
  mesh.kind = CellKind::polytope;
  mesh.boundary_faces = mesh.boundary_starts = mesh.inner_faces = mesh.inner_starts = {};
  mesh.boundary_ids = mesh.inner_ids = {};
  for (const Topology::Labels *labels : {&topology.boundary, &topology.inner})
    for (const auto &[side, id] : *labels)
      for (Index k = first_loops[side]; k < first_loops[side + 1] && id != 0; ++k)
        list_face(mesh, loops[k], id, labels == &topology.inner);
  mesh.cells = std::move(loops.entries);
  mesh.side_starts = std::move(loops.starts);
  mesh.first_sides = std::move(first_sides);
  set_topology(mesh, topology_of(mesh));
}

Index triangulate_faces(CoarseMesh &mesh, const std::function<bool(Index)> &chosen)
{
  const std::vector<Index> across = topology_of(mesh).across;
  std::map<Index, std::vector<std::array<Index, 3>>> pieces;
  for (Index side = 0; side < across.size(); ++side) {
    const Indices loop = side_loop(mesh, side);
    if (across[side] < side || loop.size() < 4 || !chosen(side))
      continue;
    const Position area = loop_area(mesh.vertices, loop);
    const auto centre = Index(mesh.vertices.size());
    mesh.vertices.push_back(loop_mean(mesh.vertices, loop));
    std::vector<std::array<Index, 3>> triangles;
    for (Index k = 0; k < loop.size(); ++k)
      triangles.push_back({centre, loop[k], loop[(k + 1) % loop.size()]});
    if (std::any_of(triangles.begin(), triangles.end(), [&](const auto &triangle) {
          return dot(loop_area(mesh.vertices, {triangle.data(), 3}), area) < 1e-9 * dot(area, area);
        })) {
      mesh.vertices.pop_back();
      triangles = clip_ears(mesh.vertices, loop);
    }
    if (!triangles.empty())
      pieces[side] = std::move(triangles);
  }
  if (!pieces.empty())
    replace_sides(mesh, [&](const Index side, Lists &loops) {
      const auto found = pieces.find(std::min(side, across[side]));
      if (found == pieces.end())
        return loops.push_back(side_loop(mesh, side));
      for (const auto &[a, b, c] : found->second)
        loops.push_back(found->first == side ? std::array{a, b, c} : std::array{a, c, b});
    });
  return Index(pieces.size());
}

void compact_vertices(CoarseMesh &mesh)
{
  const std::vector<Position> positions = std::exchange(mesh.vertices, {});
  const std::vector<Index> old_numbers = renumber_by_first_use(mesh.cells, positions.size());
  mesh.vertices.reserve(old_numbers.size());
  for (const Index vertex : old_numbers)
    mesh.vertices.push_back(positions[vertex]);
}

CoarseMesh polytopes_like(const CoarseMesh &mesh)
{
  CoarseMesh empty;
  empty.dim = mesh.dim;
  empty.kind = CellKind::polytope;
  empty.side_starts = empty.first_sides = {0};
  empty.regions = mesh.regions;
  empty.boundaries = mesh.boundaries;
  empty.periodic = mesh.periodic;
  empty.points = mesh.points;
  return empty;
}
} // namespace wgmg::internal

namespace wgmg
{
using namespace internal;

void as_polytopes(CoarseMesh &mesh)
{
  if (mesh.kind == CellKind::polytope)
    return;
  const std::optional<ShapeSettings> shape = shape_of(mesh);
  if (mesh.round || mesh.geometry)
    mesh.remarks.push_back(
        note("polytopes have flat faces, so they do not follow the curves of this mesh.").line());
  mesh.round = false;
  mesh.geometry = nullptr;
  const Sides sides(mesh);
  replace_sides(mesh, [&](const Index side, Lists &loops) {
    loops.push_back(sides.vertices(side));
    if (mesh.kind == CellKind::simplex && inertia_of(mesh, sides.cell(side)).volume() < 0)
      std::reverse(loops.entries.end() - mesh.dim, loops.entries.end());
  });
  if (shape)
    set_shape(mesh, *shape);
}

void split_warped_faces(CoarseMesh &mesh)
{
  if (mesh.dim != 3 || mesh.kind != CellKind::polytope)
    return;
  const Sides sides(mesh);
  const Index n_split = triangulate_faces(mesh, [&](const Index side) {
    const Box box = Box().extend(mesh.vertices, sides.corners(sides.cell(side)));
    const double size = distance(box.lower, box.upper);
    // Coordinates in single precision warp every face a little.
    const double noise = std::clamp(1e-7 * distance(box.centre(), {}), 1e-6 * size, 1e-4 * size);
    return loop_warp(mesh.vertices, side_loop(mesh, side)) > noise;
  });
  if (n_split > 0)
    mesh.remarks.push_back(
        note("faces that are not flat are cut into triangles: " + with_commas(n_split) + " in all.")
            .line());
}
} // namespace wgmg
