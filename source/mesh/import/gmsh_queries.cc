#include "mesh/import/gmsh_queries.h"

#include "base/encoding.h"

#include <gmsh.h>

#include <algorithm>
#include <unordered_map>

namespace wgmg::internal
{
namespace
{
/// The groups of an entity, which are entered in the model's names. A piece of a partitioned entity
/// has those of the whole; the interface between two pieces has none.
Index groups_of(GmshModel &model, const int dim, const int entity)
{
  int parent_dim = -1, parent = -1;
  gmsh::model::getParent(dim, entity, parent_dim, parent);
  if (parent_dim > dim)
    return 0;
  std::vector<int> own, inherited;
  gmsh::model::getPhysicalGroupsForEntity(dim, entity, own);
  if (parent_dim == dim)
    gmsh::model::getPhysicalGroupsForEntity(dim, parent, inherited);
  std::vector<long> numbers;
  for (const long number : inherited.empty() ? own : inherited) {
    numbers.push_back(std::abs(number));
    const auto [entry, is_new] = model.names.try_emplace({dim, numbers.back()});
    if (is_new)
      gmsh::model::getPhysicalName(dim, static_cast<int>(numbers.back()), entry->second);
  }
  return model.group_set(numbers);
}

using NodeIndices = std::unordered_map<std::size_t, Index>;

NodeIndices take_nodes(GmshModel &model)
{
  std::vector<std::size_t> tags;
  std::vector<double> x, parameters;
  gmsh::model::mesh::getNodes(tags, x, parameters, -1, -1, false, false);
  NodeIndices indices(tags.size());
  for (std::size_t i = 0; i < tags.size(); ++i) {
    indices[tags[i]] = i;
    model.nodes.push_back({x[3 * i], x[3 * i + 1], x[3 * i + 2]});
  }
  return indices;
}

/// Returns whether some element is of higher order.
bool take_elements(GmshModel &model, const int dim, const NodeIndices &indices, ElementTypes &types)
{
  bool higher_order = false;
  for (const auto &entity : entities(dim)) {
    const Index groups = groups_of(model, dim, entity.second);
    if (dim < model.dim && groups == 0)
      continue;
    std::vector<int> numbers;
    std::vector<std::vector<std::size_t>> tags, nodes;
    gmsh::model::mesh::getElements(numbers, tags, nodes, dim, entity.second);
    for (std::size_t t = 0; t < numbers.size(); ++t) {
      const std::optional<ElementType> type = types(numbers[t]);
      if (!type)
        model.refuse("elements of type " + std::to_string(numbers[t]) +
                     " are not read.\nMesh the model without polygons, polyhedra and trihedra.");
      const unsigned int n_corners = topology(type->shape).n_corners;
      higher_order = higher_order || type->n_nodes > n_corners;
      for (std::size_t e = 0; e < tags[t].size(); ++e) {
        GmshElement element = {tags[t][e], type->shape, groups, {}};
        element.corners.fill(invalid_index);
        for (unsigned int i = 0; i < n_corners; ++i)
          element.corners[i] = indices.at(nodes[t][e * type->n_nodes + i]);
        (dim == model.dim ? model.cells : model.faces).push_back(element);
      }
    }
  }
  return higher_order;
}
} // namespace

ElementTypes::ElementTypes()
{
  const std::array families = {"Point",       "Line",    "Triangle", "Quadrangle",
                               "Tetrahedron", "Pyramid", "Prism",    "Hexahedron"};
  for (std::size_t family = 0; family < families.size(); ++family) {
    const auto shape = static_cast<ElementShape>(family);
    const int highest_order = shape <= ElementShape::tetrahedron ? 10 : 9;
    for (int order = 1; order <= highest_order; ++order)
      for (const bool serendipity : {false, true})
        types.try_emplace(gmsh::model::mesh::getElementType(families[family], order, serendipity),
                          ElementType{shape, 0});
  }
}

std::optional<ElementType> ElementTypes::operator()(const int number)
{
  const auto type = types.find(number);
  if (type == types.end())
    return std::nullopt;
  // Gmsh builds the basis of a type to answer this, so only those that occur are asked for.
  if (type->second.n_nodes == 0) {
    std::string name;
    std::vector<double> coordinates;
    int dim = 0, order = 0, n_nodes = 0, n_corners = 0;
    gmsh::model::mesh::getElementProperties(number, name, dim, order, n_nodes, coordinates,
                                            n_corners);
    type->second.n_nodes = n_nodes;
  }
  return type->second;
}

gmsh::vectorpair entities(const int dim)
{
  gmsh::vectorpair result;
  gmsh::model::getEntities(result, dim);
  return result;
}

bool has_elements(const int dim, const int entity)
{
  std::vector<int> types;
  gmsh::model::mesh::getElementTypes(types, dim, entity);
  return !types.empty();
}

void take_mesh(GmshModel &model, ElementTypes &types)
{
  model.dim = has_elements(3) ? 3 : 2;
  const NodeIndices indices = take_nodes(model);
  if (take_elements(model, model.dim, indices, types))
    model.warn("elements of higher order are taken by their corners, so curved sides become "
               "straight.");
  take_elements(model, model.dim - 1, indices, types);
  if (model.cells.empty())
    model.refuse("the mesh has no elements of dimension 2 or 3.\n"
                 "Once a model has physical groups, Gmsh saves only their elements: add a "
                 "Physical Surface or Physical Volume.");
  for (auto &entry : model.names)
    entry.second = from_code_page(entry.second);
}
} // namespace wgmg::internal
