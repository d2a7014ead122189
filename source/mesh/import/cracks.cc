#include "mesh/import/cracks.h"

#include "base/messages.h"
#include "mesh/import/cell_geometry.h"
#include "mesh/point_tree.h"

#include <algorithm>
#include <cmath>
#include <limits>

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

bool touches(const GmshModel &model, const FaceCorners &face, const Index node,
             const double tolerance)
{
  const auto local = [&](const Index n) {
    return scaled(difference(model.nodes[n], model.nodes[face[0]]), 1 / tolerance);
  };
  if (model.dim == 2)
    return near_segment(local(node), local(face[1]));
  for (unsigned int i = 2; i < count_corners(face); ++i)
    if (near_triangle(local(node), local(face[i - 1]), local(face[i])))
      return true;
  return false;
}

/// About the least distance between two corners of a cell.
double least_spacing(const GmshModel &model, const GmshElement &cell)
{
  double spacing = std::numeric_limits<double>::max();
  for (unsigned int i = 1; i < cell.n_corners(); ++i)
    for (unsigned int j = 0; j < i; ++j)
      spacing = std::min(spacing, max_norm(difference(model.nodes[cell.corners[i]],
                                                      model.nodes[cell.corners[j]])));
  return spacing;
}
} // namespace

void warn_of_cracks(GmshModel &model, const std::vector<OuterFace> &outer_faces)
{
  std::vector<bool> is_outer(model.nodes.size());
  std::vector<std::pair<TreePoint, Index>> outer_nodes;
  for (const OuterFace &face : outer_faces)
    for (const Index node : face.corners)
      if (!face.is_inner && node != invalid_index && !is_outer[node]) {
        is_outer[node] = true;
        outer_nodes.emplace_back(tree_point(model.nodes[node]), node);
      }
  const PointTree tree(outer_nodes);

  for (const OuterFace &face : outer_faces) {
    if (face.is_inner)
      continue;
    const GmshElement &cell = model.cells[face.cell];
    const double tolerance = 1e-6 * least_spacing(model, cell);
    TreeBox box = around(model.nodes[face.corners[0]], tolerance);
    for (unsigned int i = 1; i < count_corners(face.corners); ++i)
      boost::geometry::expand(box, around(model.nodes[face.corners[i]], tolerance));
    Index foreign = invalid_index;
    for_each_within(tree, box, [&](const Index node) {
      if (node < foreign && std::count(cell.corners.begin(), cell.corners.end(), node) == 0 &&
          touches(model, face.corners, node, tolerance))
        foreign = node;
    });
    if (foreign != invalid_index) {
      model.warn("the mesh has a crack: a coincident or hanging node at " +
                 to_text(model.nodes[foreign], model.dim) + " touches element " +
                 std::to_string(cell.tag) +
                 " without belonging to it. Both sides count as boundary. If they should be "
                 "joined, use Coherence or BooleanFragments in Gmsh.");
      return;
    }
  }
}
} // namespace wgmg::internal
