#include "mesh/import/connectivity.h"

#include "base/messages.h"
#include "mesh/bounding_box.h"
#include "mesh/cutting.h"
#include "mesh/point_tree.h"
#include "mesh/polytope/loops.h"
#include "mesh/topology.h"

namespace wgmg::internal
{
namespace
{
/// Whether p is within about one unit of the segment from the origin to a.
bool near_segment(const Position &p, const Position &a)
{
  const Position offset = difference(p, scaled(a, std::clamp(dot(p, a) / dot(a, a), 0., 1.)));
  return dot(offset, offset) <= 1;
}

/// Whether p is within about one unit of the triangle of the origin, a and b.
bool near_triangle(const Position &p, const Position &a, const Position &b)
{
  const Position normal = cross(a, b);
  if (std::pow(dot(p, normal), 2) > dot(normal, normal))
    return false;
  const Position pa = difference(p, a), ba = difference(b, a);
  return (dot(cross(a, p), normal) > 0 && dot(cross(p, b), normal) > 0 &&
          dot(cross(ba, pa), normal) > 0) ||
         near_segment(p, a) || near_segment(p, b) || near_segment(pa, ba);
}

bool touches(const CoarseMesh &mesh, const SideVertices &face, const Index node,
             const double tolerance)
{
  if (mesh.kind == CellKind::polytope && face.size() > 3) { // It need not be convex.
    const auto ears = clip_ears(mesh.vertices, {face.begin(), face.size()});
    return std::any_of(ears.begin(), ears.end(), [&](const auto &ear) {
      return touches(mesh, {ear.data(), 3}, node, tolerance);
    });
  }
  const auto local = [&](const Index n) {
    return scaled(difference(mesh.vertices[n], mesh.vertices[face[0]]), 1 / tolerance);
  };
  for (Index i = 2; i < face.size(); ++i)
    if (near_triangle(local(node), local(face[i - 1]), local(face[i])))
      return true;
  return mesh.dim == 2 && near_segment(local(node), local(face[1]));
}

/// About the least distance between two corners of a cell.
double least_spacing(const CoarseMesh &mesh, const Indices corners)
{
  double spacing = HUGE_VAL;
  for (const Index a : corners)
    for (const Index b : corners)
      if (a < b)
        spacing = std::min(spacing, max_norm(difference(mesh.vertices[a], mesh.vertices[b])));
  return spacing;
}
} // namespace

bool warn_of_cracks(GmshModel &model, const CoarseMesh &mesh)
{
  const Sides sides(mesh);
  const Topology::Labels &boundary = topology_of(mesh).boundary;
  std::vector<bool> is_outer(mesh.vertices.size());
  std::vector<std::pair<TreePoint, Index>> outer_nodes;
  for (const auto &[side, id] : boundary)
    for (const Index node : sides.vertices(side))
      if (!is_outer[node]) {
        is_outer[node] = true;
        outer_nodes.emplace_back(tree_point(mesh.vertices[node]), node);
      }
  const PointTree tree(outer_nodes);

  for (const auto &[side, id] : boundary) {
    const SideVertices face = sides.vertices(side);
    const Indices corners = sides.corners(sides.cell(side));
    const double tolerance = 1e-6 * least_spacing(mesh, corners);
    const Box box = Box().extend(mesh.vertices, face);
    Index foreign = invalid_index;
    for_each_within(tree, {tree_point(box.lower, -tolerance), tree_point(box.upper, tolerance)},
                    [&](const Index node) {
                      if (node < foreign && !contains(corners, node) &&
                          touches(mesh, face, node, tolerance))
                        foreign = node;
                    });
    if (foreign != invalid_index) {
      model.warn("the mesh has a crack: a coincident or hanging node at " +
                 to_text(mesh.vertices[foreign], mesh.dim) + " touches element " +
                 std::to_string(model.cells[sides.cell(side)].tag) +
                 " without belonging to it. Both sides count as boundary. If they should be "
                 "joined, use Coherence or BooleanFragments in Gmsh.");
      return true;
    }
  }
  return false;
}
} // namespace wgmg::internal
