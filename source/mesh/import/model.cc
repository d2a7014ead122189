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
  static const std::array<ElementTopology, 10> table = {{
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
     {0, 3, 2, 1, 4, 7, 6, 5}},
    {"polygon", 2, 0, {}, {}, {}},
    {"polyhedron", 3, 0, {}, {}, {}}}};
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
  for (const Index node : vertices(element))
    centre = shifted(centre, nodes[node], 1.0 / vertices(element).size());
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

GmshElement GmshModel::polygon(const std::uint64_t tag, const Index groups,
                               const std::vector<Index> &loop)
{
  if (loop.size() == 3 || loop.size() == 4)
    return element(tag, loop.size() == 3 ? ElementShape::triangle : ElementShape::quadrilateral,
                   groups, loop);
  loops.push_back(loop);
  return {tag, ElementShape::polygon, groups, {loops.size() - 1, loops.size() - 1}};
}

GmshElement GmshModel::polyhedron(const std::uint64_t tag, const Index groups,
                                  const Lists &its_faces)
{
  const Index first = loops.size();
  for (Index f = 0; f < its_faces.size(); ++f)
    loops.push_back(its_faces[f]);
  return {tag, ElementShape::polyhedron, groups, {first, loops.size() - 1}};
}

Indices GmshModel::vertices(const GmshElement &element) const
{
  if (!element.is_polytope())
    return {element.corners.data(), element.n_corners()};
  const Index start = loops.starts[element.corners[0]];
  return {loops.entries.data() + start, loops.starts[element.corners[1] + 1] - start};
}

Lists GmshModel::sides(const GmshElement &cell) const
{
  Lists result;
  const auto add_side = [&](std::vector<Index> side) {
    side.erase(std::unique(side.begin(), side.end()), side.end());
    if (side.size() > 1 && side.front() == side.back())
      side.pop_back();
    if (int(side.size()) >= dim)
      result.push_back(side);
  };
  if (const Indices loop = vertices(cell); dim == 2)
    for (Index k = 0; k < loop.size(); ++k)
      add_side({loop[k], loop[(k + 1) % loop.size()]});
  else if (cell.is_polytope())
    for (Index f = cell.corners[0]; f <= cell.corners[1]; ++f)
      add_side({loops[f].begin(), loops[f].end()});
  else
    for (std::vector<Index> face : topology(cell.shape).faces) {
      for (Index &corner : face)
        corner = cell.corners[corner];
      add_side(std::move(face));
    }
  return result;
}

void GmshModel::scale(const double factor)
{
  for (Position &node : nodes)
    node = scaled(node, factor);
  for (Patch &patch : patches)
    for (Position &point : patch.points)
      point = {factor * point[0], factor * point[1], dim == 3 ? factor * point[2] : 0};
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
