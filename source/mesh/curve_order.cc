#include "mesh/curve_order.h"

namespace wgmg::internal
{
namespace
{
struct Item
{
  Position point;
  Index number;
};

/// For each axis, whether a corner of a box lies at its upper end.
using Corner = std::array<bool, 3>;

std::array<int, 3> axes_longest_first(const Item *begin, const Item *end)
{
  Box box;
  for (const Item *item = begin; item != end; ++item)
    box.extend(item->point);
  const Position widths = box.widths();
  // The margin keeps rounding from choosing among equal extents.
  std::array<int, 3> axes = {0, 1, 2};
  for (const int i : {0, 1, 0})
    if (widths[axes[i + 1]] > 1.001 * widths[axes[i]])
      std::swap(axes[i], axes[i + 1]);
  return axes;
}

/// Orders the items from the corner `entry` on, and returns the corner where the curve leaves.
Corner order(Item *begin, Item *end, const Corner entry)
{
  if (end - begin < 2)
    return entry;
  const std::array<int, 3> axes = axes_longest_first(begin, end);
  const auto precedes = [&](const Item &a, const Item &b) {
    for (const int d : axes)
      if (a.point[d] != b.point[d])
        return (a.point[d] < b.point[d]) != entry[d];
    return a.number < b.number;
  };
  const int axis = axes[0];
  Corner corner = entry;
  constexpr int few = 12;
  if (end - begin <= few)
    std::sort(begin, end, precedes);
  else {
    Item *middle = begin + (end - begin) / 2;
    std::nth_element(begin, middle, end, precedes);
    corner = order(begin, middle, entry);
    corner[axis] = entry[axis];
    corner = order(middle, end, corner);
  }
  corner[axis] = !entry[axis];
  return corner;
}
} // namespace

std::vector<Index> curve_order(const std::vector<Position> &points)
{
  std::vector<Item> items(points.size());
  for (Index i = 0; i < items.size(); ++i)
    items[i] = {points[i], i};
  order(items.data(), items.data() + items.size(), {});

  std::vector<Index> numbers(items.size());
  std::transform(items.begin(), items.end(), numbers.begin(),
                 [](const Item &item) { return item.number; });
  return numbers;
}
} // namespace wgmg::internal
