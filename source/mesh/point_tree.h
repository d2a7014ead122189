#pragma once

#include "base/positions.h"

#define BOOST_ALLOW_DEPRECATED_HEADERS // silences a notice from within Boost 1.74
#include <boost/geometry/algorithms/expand.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>

namespace wgmg::internal
{
using TreePoint = boost::geometry::model::point<double, 3, boost::geometry::cs::cartesian>;
using TreeBox = boost::geometry::model::box<TreePoint>;

/// Numbered points, to be found by position.
using PointTree =
    boost::geometry::index::rtree<std::pair<TreePoint, Index>, boost::geometry::index::linear<16>>;

inline TreePoint tree_point(const Position &p, const double shift = 0)
{
  return {p[0] + shift, p[1] + shift, p[2] + shift};
}

inline TreeBox around(const Position &p, const double margin)
{
  return {tree_point(p, -margin), tree_point(p, margin)};
}

/// Calls `visit(number)` for the points in a box.
template <typename Visit>
void for_each_within(const PointTree &tree, const TreeBox &box, const Visit &visit)
{
  std::vector<PointTree::value_type> found;
  tree.query(boost::geometry::index::intersects(box), std::back_inserter(found));
  for (const auto &entry : found)
    visit(entry.second);
}

/// The number of a point within `margin` of `p` along each axis, or invalid_index.
inline Index find_near(const PointTree &tree, const Position &p, const double margin)
{
  Index found = invalid_index;
  for_each_within(tree, around(p, margin),
                  [&](const Index number) { found = std::min(found, number); });
  return found;
}

/// The tree of these points, numbered in their order.
inline PointTree make_tree(const std::vector<Position> &points)
{
  std::vector<PointTree::value_type> entries;
  entries.reserve(points.size());
  for (const Position &point : points)
    entries.emplace_back(tree_point(point), Index(entries.size()));
  return PointTree(entries);
}
} // namespace wgmg::internal
