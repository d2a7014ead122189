#include "mesh/inner_faces.h"

#include "mesh/bounding_box.h"
#include "mesh/point_tree.h"
#include "mesh/topology.h"

namespace wgmg::internal
{
namespace
{
/// Whether a point lies on a bilinear face, away from its rim. It takes Gauss-Newton steps.
bool lies_on(const std::array<Position, 4> &c, const Position &point, const int dim)
{
  const Position a = difference(c[1], c[0]), b = difference(c[2], c[0]);
  const Position twist = difference(difference(c[3], c[2]), a);
  double s = 0.4, t = 0.4, height = 0;
  for (int step = 0; step < 12; ++step) {
    const Position along_s = shifted(a, twist, t);
    const Position along_t = dim == 3 ? shifted(b, twist, s) : Position{0, 0, distance(a, {})};
    const Position normal = cross(along_s, along_t);
    const Position miss = shifted(shifted(difference(point, c[0]), along_s, -s), b, -t);
    s += dot(cross(miss, along_t), normal) / dot(normal, normal);
    t += dot(cross(along_s, miss), normal) / dot(normal, normal);
    height = std::abs(dot(miss, normal)) / distance(normal, {});
  }
  const double rounding = 1e-12 * distance(a, {}) + 1e-14 * distance(point, {});
  return height <= rounding && std::min({s, t, 1 - s, 1 - t}) > 1e-10;
}
} // namespace

InnerFaces::InnerFaces(const CoarseMesh &mesh) : dim(mesh.dim)
{
  for (const auto &[side, id] : topology_of(mesh).inner) {
    const SideVertices loop = Sides(mesh).vertices(side);
    const auto at = [&](const Index k) { return mesh.vertices[loop[k]]; };
    corners.push_back(dim == 2 ? std::array{at(0), at(1), at(0), at(1)}
                               : std::array{at(0), at(1), at(loop.size() - 1), at(2)});
    ids.push_back(id);
  }
}

std::vector<unsigned int> InnerFaces::ids_at(const std::vector<Position> &centres) const
{
  std::vector<unsigned int> found(centres.size());
  const PointTree tree = make_tree(centres);
  for (std::size_t f = 0; f < ids.size(); ++f) {
    Box box;
    for (const Position &corner : corners[f])
      box.extend(corner);
    const double margin = 1e-9 * distance(box.lower, box.upper) + 1e-14 * distance(box.upper, {});
    for_each_within(tree, {tree_point(box.lower, -margin), tree_point(box.upper, margin)},
                    [&](const Index k) {
                      if (lies_on(corners[f], centres[k], dim))
                        found[k] = ids[f];
                    });
  }
  return found;
}
} // namespace wgmg::internal
