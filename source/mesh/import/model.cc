#include "mesh/import/model.h"

#include "base/messages.h"
#include "base/positions.h"

#include <wgmg/base/errors.h>

#include <algorithm>

namespace wgmg::internal
{
const ElementTopology &topology(const ElementShape shape)
{
  // clang-format off
  static const std::array<ElementTopology, 8> table = {{
    {"point", 0, 1, {}, {}, {}},
    {"line", 1, 2, {}, {}, {}},
    {"triangle", 2, 3, {{0, 1}, {1, 2}, {2, 0}}, {{0, 1, 2}}, {0, 2, 1}},
    {"quadrilateral", 2, 4,
     {{0, 1}, {1, 2}, {2, 3}, {3, 0}},
     {{0, 1, 3}, {1, 2, 0}, {2, 3, 1}, {3, 0, 2}},
     {0, 3, 2, 1}},
    {"tetrahedron", 3, 4,
     {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}},
     {{0, 1, 2, 3}},
     {0, 2, 1, 3}},
    {"pyramid", 3, 5,
     {{0, 3, 2, 1}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}},
     {{0, 1, 3, 4}, {1, 2, 0, 4}, {2, 3, 1, 4}, {3, 0, 2, 4}},
     {0, 3, 2, 1, 4}},
    {"prism", 3, 6,
     {{0, 2, 1}, {3, 4, 5}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}},
     {{0, 1, 2, 3}, {1, 2, 0, 4}, {2, 0, 1, 5}, {3, 5, 4, 0}, {4, 3, 5, 1}, {5, 4, 3, 2}},
     {0, 2, 1, 3, 5, 4}},
    {"hexahedron", 3, 8,
     {{0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}},
     {{0, 1, 3, 4}, {1, 2, 0, 5}, {2, 3, 1, 6}, {3, 0, 2, 7},
      {4, 7, 5, 0}, {5, 4, 6, 1}, {6, 5, 7, 2}, {7, 6, 4, 3}},
     {0, 3, 2, 1, 4, 7, 6, 5}}}};
  // clang-format on
  return table[static_cast<std::size_t>(shape)];
}

Index GmshModel::group_set(std::vector<long> numbers)
{
  std::sort(numbers.begin(), numbers.end());
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  const auto [entry, is_new] = known_sets.try_emplace(numbers, group_sets.size());
  if (is_new)
    group_sets.push_back(numbers);
  return entry->second;
}

Index GmshModel::unite(const Index first_set, const Index second_set)
{
  std::vector<long> numbers = group_sets[first_set];
  numbers.insert(numbers.end(), group_sets[second_set].begin(), group_sets[second_set].end());
  return group_set(std::move(numbers));
}

std::string GmshModel::describe(const GmshElement &element) const
{
  Position centre = {};
  for (const Index node : element.vertices())
    centre = shifted(centre, nodes[node], 1.0 / element.n_corners());
  return "element " + std::to_string(element.tag) + " (a " + topology(element.shape).name +
         " near " + to_text(centre, dim) + ")";
}

void GmshModel::refuse(const std::string &text) const
{
  throw InputError(path + ": " + text);
}

GmshElement GmshModel::element(const std::uint64_t tag, const ElementShape shape,
                               const Index groups, const std::vector<Index> &all_nodes)
{
  GmshElement result = {tag, shape, groups, {}};
  result.corners.fill(invalid_index);
  std::copy_n(all_nodes.begin(), result.n_corners(), result.corners.begin());
  return result;
}

void GmshModel::add(const GmshElement &element)
{
  const int codimension = dim - topology(element.shape).dim;
  if (codimension == 0 || (codimension == 1 && element.groups != 0))
    (codimension == 0 ? cells : faces).push_back(element);
  else if (codimension == dim && element.groups != 0)
    points.push_back(element);
}
} // namespace wgmg::internal
