#include "mesh/polytope/stitching.h"

#include "base/disjoint_sets.h"
#include "mesh/bounding_box.h"
#include "mesh/point_tree.h"
#include "mesh/polytope/side_loops.h"

#include <map>
#include <set>

namespace wgmg::internal
{
namespace
{
/// By edge_key(), the vertices that lie inside an edge.
using HangingNodes = std::map<GlobalIndex, std::set<Index>>;

/// Files with six digits must pass, but not a gap that is visible beside a cell of this size.
double touching_distance(const Position &place, const double size)
{
  return std::clamp(1e-5 * distance(place, {}), 1e-6 * size, 1e-3 * size);
}

bool lies_inside(const Position &x, const Position &a, const Position &b, const double tolerance)
{
  return distance_to_segment(x, a, b) <= tolerance && distance(x, a) > tolerance &&
         distance(x, b) > tolerance;
}

void insert_into_edges(CoarseMesh &mesh, const HangingNodes &hanging)
{
  if (hanging.empty())
    return;
  replace_sides(mesh, [&](const Index side, Lists &loops) {
    const Indices loop = side_loop(mesh, side);
    std::vector<DirectedEdge> edges;
    append_edges(loop, edges);
    VertexLoop path;
    for (const DirectedEdge &edge : edges) {
      path.push_back(edge[0]);
      if (const auto found = hanging.find(edge_key(edge[0], edge[1])); found != hanging.end()) {
        const auto first = std::ptrdiff_t(path.size());
        std::copy_if(found->second.begin(), found->second.end(), std::back_inserter(path),
                     [&](const Index vertex) { return !contains(loop, vertex); });
        const Position &start = mesh.vertices[edge[0]];
        std::sort(path.begin() + first, path.end(), [&](const Index a, const Index b) {
          return distance(mesh.vertices[a], start) < distance(mesh.vertices[b], start);
        });
      }
    }
    if (mesh.dim == 3)
      return loops.push_back(path);
    path.push_back(loop[1]);
    for (std::size_t k = 1; k < path.size(); ++k)
      loops.push_back(Indices{&path[k - 1], 2});
  });
}

/// The sides that have nothing across, and their vertices by position.
struct OpenSides
{
  explicit OpenSides(const CoarseMesh &mesh) : mesh(mesh)
  {
    for (const auto &[side, id] : topology_of(mesh).boundary) {
      sides.push_back(side);
      tolerances.push_back(
          touching_distance(mesh.vertices[side_loop(mesh, side)[0]], size_at_side(mesh, side)));
    }
    at_vertex = transposed(size(), mesh.vertices.size(), [&](const Index k) { return loop(k); });
    std::vector<PointTree::value_type> entries;
    for (Index v = 0; v < mesh.vertices.size(); ++v)
      if (at_vertex[v].size() > 0)
        entries.emplace_back(tree_point(mesh.vertices[v]), v);
    tree = PointTree(entries);
  }

  Index size() const { return Index(sides.size()); }
  Indices loop(const Index k) const { return side_loop(mesh, sides[k]); }

  std::vector<Index> vertices_near(const Index k, const double margin) const
  {
    const Box box = Box().extend(mesh.vertices, loop(k));
    std::vector<Index> found;
    for_each_within(tree, {tree_point(box.lower, -margin), tree_point(box.upper, margin)},
                    [&](const Index vertex) { found.push_back(vertex); });
    std::sort(found.begin(), found.end());
    return found;
  }

  /// Whether two sides look at each other.
  bool face_each_other(const Index k, const Index other) const
  {
    return dot(outward_normal(mesh, sides[k]), outward_normal(mesh, sides[other])) < -0.5;
  }

  const CoarseMesh &mesh;
  std::vector<Index> sides;
  std::vector<double> tolerances;
  Lists at_vertex;
  PointTree tree;
};

/// Two parts that were meshed apart have coincident vertices somewhere. They are not joined in
/// part.
HangingNodes find_hanging_nodes(const CoarseMesh &mesh)
{
  const OpenSides open(mesh);
  const std::vector<Position> &x = mesh.vertices;
  const Index cracked = open.size();
  DisjointSets seams(open.size() + 1);
  std::vector<std::array<Index, 4>> found;
  for (Index k = 0; k < open.size(); ++k) {
    std::vector<DirectedEdge> edges;
    append_edges(open.loop(k), edges);
    const double tolerance = open.tolerances[k];
    for (const Index v : open.vertices_near(k, tolerance))
      for (const auto &[a, b] : edges) {
        if (contains(open.loop(k), v) || distance_to_segment(x[v], x[a], x[b]) > tolerance)
          continue;
        const bool is_inside = lies_inside(x[v], x[a], x[b], tolerance);
        for (const Index other : open.at_vertex[v])
          if (open.face_each_other(k, other)) {
            seams.join(k, is_inside ? other : cracked);
            if (is_inside)
              found.push_back({k, a, b, v});
          }
      }
  }
  HangingNodes hanging;
  for (const auto &[k, a, b, v] : found) {
    std::set<Index> &on_edge = hanging[edge_key(a, b)];
    on_edge.insert(v);
    for (const Index other : on_edge)
      if (other != v && distance(x[other], x[v]) <= open.tolerances[k])
        seams.join(k, cracked);
  }
  for (const auto &[k, a, b, v] : found)
    if (seams.root(k) == seams.root(cracked))
      hanging.erase(edge_key(a, b));
  return hanging;
}

/// Whether a point lies within `margin` of the plane of a face, and within it as seen from there.
bool lies_on(const std::vector<Position> &x, const Indices loop, const Position &normal,
             const Position &point, const double margin)
{
  double angle = 0;
  for (Index k = 0; k < loop.size(); ++k) {
    const Position &from = x[loop[k]], &to = x[loop[(k + 1) % loop.size()]];
    const auto flat = [&](const Position &end) {
      return shifted(difference(end, point), normal, -dot(difference(end, point), normal));
    };
    if (distance_to_segment({}, flat(from), flat(to)) <= 1e-6 * distance(from, to))
      return false;
    angle += std::atan2(dot(cross(flat(from), flat(to)), normal), dot(flat(from), flat(to)));
  }
  return angle > M_PI && std::abs(dot(difference(point, loop_mean(x, loop)), normal)) <= margin;
}

/// The loops that take the place of a face: the reversed ones that lie on it, and what is left.
std::vector<VertexLoop> tiles_of(const OpenSides &open, const Index k)
{
  const std::vector<Position> &x = open.mesh.vertices;
  const Indices loop = open.loop(k);
  const Position normal = outward_normal(open.mesh, open.sides[k]);
  const double margin = open.tolerances[k] + loop_warp(x, loop);
  std::vector<Index> on_face;
  for (const Index v : open.vertices_near(k, margin))
    if (contains(loop, v) || lies_on(x, loop, normal, x[v], margin))
      on_face.push_back(v);

  std::vector<VertexLoop> tiles;
  std::vector<DirectedEdge> edges;
  append_edges(loop, edges);
  for (const Index v : on_face)
    for (const Index other : open.at_vertex[v])
      if (const Indices tile = open.loop(other);
          tile[0] == v && open.face_each_other(k, other) &&
          std::all_of(tile.begin(), tile.end(), [&](const Index w) {
            return std::binary_search(on_face.begin(), on_face.end(), w);
          })) {
        tiles.emplace_back(std::reverse_iterator(tile.end()), std::reverse_iterator(tile.begin()));
        append_edges(tile, edges);
      }
  std::sort(edges.begin(), edges.end());
  if (tiles.empty() || std::all_of(edges.begin(), edges.end(), [&](const DirectedEdge &edge) {
        return std::binary_search(edges.begin(), edges.end(), DirectedEdge{edge[1], edge[0]});
      }))
    return tiles;
  const double negligible = 1e-9 * dot(loop_area(x, loop), normal);
  // A face cannot have a hole.
  const std::vector<VertexLoop> rest = join_edges(edges);
  if (rest.empty() || std::any_of(rest.begin(), rest.end(), [&](const VertexLoop &part) {
        return dot(loop_area(x, view_of(part)), normal) < negligible;
      }))
    return {};
  tiles.insert(tiles.end(), rest.begin(), rest.end());
  return tiles;
}

void replace_covered_faces(CoarseMesh &mesh)
{
  const OpenSides open(mesh);
  std::map<Index, std::vector<VertexLoop>> tiles;
  for (Index k = 0; k < open.size(); ++k)
    if (std::vector<VertexLoop> found = tiles_of(open, k); !found.empty())
      tiles[open.sides[k]] = std::move(found);
  if (!tiles.empty())
    replace_sides(mesh, [&](const Index side, Lists &loops) {
      const auto found = tiles.find(side);
      if (found == tiles.end())
        return loops.push_back(side_loop(mesh, side));
      for (const VertexLoop &tile : found->second)
        loops.push_back(tile);
    });
}

Index count_inner_faces(const CoarseMesh &mesh)
{
  const Topology &topology = topology_of(mesh);
  return Index(topology.across.size() - topology.boundary.size()) / 2;
}
} // namespace

void complete_edges(CoarseMesh &mesh)
{
  HangingNodes hanging;
  std::vector<DirectedEdge> edges, lone;
  for (Index cell = 0; cell < mesh.n_cells() && mesh.dim == 3; ++cell) {
    edges = lone = {};
    for (Index side = mesh.first_sides[cell]; side < mesh.first_sides[cell + 1]; ++side)
      append_edges(side_loop(mesh, side), edges);
    for (DirectedEdge &edge : edges)
      edge = {std::min(edge[0], edge[1]), std::max(edge[0], edge[1])};
    std::sort(edges.begin(), edges.end());
    for (const DirectedEdge &edge : edges)
      if (!lone.empty() && lone.back() == edge)
        lone.pop_back();
      else
        lone.push_back(edge);
    for (const auto &[a, b] : lone) {
      const Position &from = mesh.vertices[a], &to = mesh.vertices[b];
      for (const DirectedEdge &other : lone)
        for (const Index v : other)
          if (lies_inside(mesh.vertices[v], from, to, touching_distance(from, distance(from, to))))
            hanging[edge_key(a, b)].insert(v);
    }
  }
  insert_into_edges(mesh, hanging);
}

Index stitch_hanging_nodes(CoarseMesh &mesh)
{
  const Index before = count_inner_faces(mesh);
  insert_into_edges(mesh, find_hanging_nodes(mesh));
  if (mesh.dim == 3)
    replace_covered_faces(mesh);
  return count_inner_faces(mesh) - before;
}
} // namespace wgmg::internal
