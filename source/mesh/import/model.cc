#include "mesh/import/model.h"

#include "base/messages.h"

#include <wgmg/base/errors.h>

#include <algorithm>
#include <cstring>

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

FaceCorners GmshElement::face(const unsigned int f) const
{
  FaceCorners result;
  result.fill(invalid_index);
  const auto &local = topology(shape).faces[f];
  for (std::size_t i = 0; i < local.size(); ++i)
    result[i] = corners[local[i]];
  return result;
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

Position GmshModel::centre(const GmshElement &element) const
{
  Position sum = {};
  for (unsigned int i = 0; i < element.n_corners(); ++i)
    for (int d = 0; d < 3; ++d)
      sum[d] += nodes[element.corners[i]][d] / element.n_corners();
  return sum;
}

std::string GmshModel::describe(const GmshElement &element) const
{
  return "element " + std::to_string(element.tag) + " (a " + topology(element.shape).name +
         " near " + to_text(centre(element), dim) + ")";
}

void GmshModel::refuse(const std::string &text) const
{
  throw InputError(path + ": " + text);
}

namespace
{
template <typename T>
void put(std::string &bytes, const T &value)
{
  if constexpr (std::is_arithmetic_v<T>)
    bytes.append(reinterpret_cast<const char *>(&value), sizeof(T));
  else {
    put(bytes, value.size());
    bytes.append(reinterpret_cast<const char *>(value.data()),
                 value.size() * sizeof(typename T::value_type));
  }
}

template <typename T>
T take(std::string_view &bytes)
{
  const auto fill = [&](void *target, const std::size_t size) {
    if (size > 0)
      std::memcpy(target, bytes.data(), size);
    bytes.remove_prefix(size);
  };
  T value{};
  if constexpr (std::is_arithmetic_v<T>)
    fill(&value, sizeof(T));
  else {
    value.resize(take<std::size_t>(bytes));
    fill(value.data(), value.size() * sizeof(typename T::value_type));
  }
  return value;
}
} // namespace

std::string pack_model(const GmshModel &model)
{
  std::string bytes;
  put(bytes, model.path);
  put(bytes, model.dim);
  put(bytes, model.nodes);
  put(bytes, model.cells);
  put(bytes, model.faces);
  put(bytes, model.group_sets.size());
  for (const auto &set : model.group_sets)
    put(bytes, set);
  put(bytes, model.names.size());
  for (const auto &[group, name] : model.names) {
    put(bytes, group.first);
    put(bytes, group.second);
    put(bytes, name);
  }
  put(bytes, model.remarks.size());
  for (const auto &remark : model.remarks)
    put(bytes, remark);
  return bytes;
}

GmshModel unpack_model(std::string_view bytes)
{
  GmshModel model;
  model.path = take<std::string>(bytes);
  model.dim = take<int>(bytes);
  model.nodes = take<std::vector<Position>>(bytes);
  model.cells = take<std::vector<GmshElement>>(bytes);
  model.faces = take<std::vector<GmshElement>>(bytes);
  for (auto n = take<std::size_t>(bytes); n > 0; --n)
    model.group_set(take<std::vector<long>>(bytes));
  for (auto n = take<std::size_t>(bytes); n > 0; --n) {
    const auto dim = take<int>(bytes);
    const auto number = take<long>(bytes);
    model.names[{dim, number}] = take<std::string>(bytes);
  }
  for (auto n = take<std::size_t>(bytes); n > 0; --n)
    model.remarks.push_back(take<std::string>(bytes));
  return model;
}
} // namespace wgmg::internal
