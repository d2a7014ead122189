#include "mesh/periodic_pairing.h"

#include "mesh/bounding_box.h"
#include "mesh/point_tree.h"
#include "mesh/topology.h"

namespace wgmg::internal
{
namespace
{
/// The share of a face's length by which a copy may be off. Coordinates that were saved with six
/// digits meet it on a mesh of a hundred cells an axis.
constexpr double periodic_tolerance = 1e-4;
} // namespace

bool is_copy(const Sought &sought, const Position &point)
{
  return distance(sought.point, point) <= periodic_tolerance * sought.length;
}

std::vector<Index> find_copies(const std::vector<Sought> &sought,
                               const std::vector<Position> &points)
{
  const PointTree tree = make_tree(points);
  std::vector<Index> copies(sought.size(), invalid_index);
  for (std::size_t i = 0; i < sought.size(); ++i) {
    const Position &place = sought[i].point;
    Index &copy = copies[i];
    for_each_within(tree, around(place, periodic_tolerance * sought[i].length), [&](const Index k) {
      if (copy == invalid_index ? is_copy(sought[i], points[k])
                                : distance(points[k], place) < distance(points[copy], place))
        copy = k;
    });
  }
  return copies;
}

std::vector<std::array<Index, 2>> periodic_sides(const CoarseMesh &mesh, const PeriodicPair &pair)
{
  const Sides sides(mesh);
  std::vector<std::array<Index, 2>> pairs;
  std::vector<Sought> sought;
  std::vector<Index> images;
  std::vector<Position> centres;
  for (const auto &[side, id] : topology_of(mesh).boundary)
    if (contains(pair.ids, id)) {
      const Box box = Box().extend(mesh.vertices, sides.vertices(side));
      sought.push_back({shifted(sides.centre(side), pair.shift), distance(box.lower, box.upper)});
      pairs.push_back({side, invalid_index});
    } else if (contains(pair.image_ids, id)) {
      centres.push_back(sides.centre(side));
      images.push_back(side);
    }
  const std::vector<Index> copies = find_copies(sought, centres);
  for (std::size_t i = 0; i < copies.size(); ++i)
    if (copies[i] != invalid_index)
      std::swap(pairs[i][1], images[copies[i]]);
  for (const Index image : images)
    if (image != invalid_index)
      pairs.push_back({invalid_index, image});
  return pairs;
}
} // namespace wgmg::internal
