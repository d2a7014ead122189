#include "mesh/import/cracks.h"

#include "base/messages.h"
#include "mesh/import/cell_geometry.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace wgmg::internal
{
namespace
{
struct Box
{
  Position lower, upper;

  void include(const Position &point, const double margin)
  {
    for (int d = 0; d < 3; ++d) {
      lower[d] = std::min(lower[d], point[d] - margin);
      upper[d] = std::max(upper[d], point[d] + margin);
    }
  }
};

/// A k-d tree. Each range of nodes is split at its middle one, along the axis of its largest
/// extent.
class NodeTree
{
public:
  NodeTree(const std::vector<Position> &positions, std::vector<Index> members)
      : positions(positions), nodes(std::move(members)), axes(nodes.size())
  {
    split(0, size());
  }

  /// Visits the nodes in the box, and some others.
  template <typename Visit>
  void search(const Box &box, const Visit &visit) const
  {
    search(box, visit, 0, size());
  }

private:
  std::ptrdiff_t size() const { return nodes.end() - nodes.begin(); }

  void split(const std::ptrdiff_t begin, const std::ptrdiff_t end)
  {
    if (end - begin < 2)
      return;
    Box box = {positions[nodes[begin]], positions[nodes[begin]]};
    for (auto i = begin; i < end; ++i)
      box.include(positions[nodes[i]], 0);
    const Position extent = difference(box.upper, box.lower);
    const auto middle = (begin + end) / 2;
    const auto d = axes[middle] = std::max_element(extent.begin(), extent.end()) - extent.begin();
    std::nth_element(
        nodes.begin() + begin, nodes.begin() + middle, nodes.begin() + end,
        [&](const Index a, const Index b) { return positions[a][d] < positions[b][d]; });
    split(begin, middle);
    split(middle + 1, end);
  }

  template <typename Visit>
  void search(const Box &box, const Visit &visit, const std::ptrdiff_t begin,
              const std::ptrdiff_t end) const
  {
    if (begin == end)
      return;
    const auto middle = (begin + end) / 2;
    const auto d = axes[middle];
    const double x = positions[nodes[middle]][d];
    if (box.lower[d] <= x && x <= box.upper[d])
      visit(nodes[middle]);
    if (box.lower[d] <= x)
      search(box, visit, begin, middle);
    if (x <= box.upper[d])
      search(box, visit, middle + 1, end);
  }

  const std::vector<Position> &positions;
  std::vector<Index> nodes;
  std::vector<std::ptrdiff_t> axes;
};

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
  std::vector<Index> outer_nodes;
  for (const OuterFace &face : outer_faces)
    for (const Index node : face.corners)
      if (node != invalid_index && !is_outer[node]) {
        is_outer[node] = true;
        outer_nodes.push_back(node);
      }
  const NodeTree tree(model.nodes, std::move(outer_nodes));

  for (const OuterFace &face : outer_faces) {
    const GmshElement &cell = model.cells[face.cell];
    const double tolerance = 1e-6 * least_spacing(model, cell);
    Box box = {model.nodes[face.corners[0]], model.nodes[face.corners[0]]};
    for (unsigned int i = 0; i < count_corners(face.corners); ++i)
      box.include(model.nodes[face.corners[i]], tolerance);

    Index foreign = invalid_index;
    tree.search(box, [&](const Index node) {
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
