#include "mesh/import/gmsh_queries.h"

#include <wgmg/base/errors.h>

#include "mesh/import/patch_collector.h"

#include <gmsh.h>

#include <algorithm>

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
    std::vector<Position> &nodes = reference_nodes[number];
    nodes.resize(n_nodes);
    for (std::size_t k = 0; k < coordinates.size() && dim > 0; ++k)
      nodes[k / dim][k % dim] = coordinates[k];
    type->second = {type->second.shape, unsigned(n_nodes), unsigned(order), &nodes};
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

GmshNodes::GmshNodes()
{
  std::vector<std::size_t> tags;
  std::vector<double> x, parameters;
  gmsh::model::mesh::getNodes(tags, x, parameters, -1, -1, false, false);
  for (std::size_t i = 0; i < tags.size(); ++i) {
    indices[tags[i]] = i;
    positions.push_back({x[3 * i], x[3 * i + 1], x[3 * i + 2]});
  }
}

void GmshNodes::for_each_element(const std::pair<int, int> &entity, ElementTypes &types,
                                 const Visit &visit) const
{
  std::vector<int> numbers;
  std::vector<std::vector<std::size_t>> tags, nodes;
  gmsh::model::mesh::getElements(numbers, tags, nodes, entity.first, entity.second);
  for (std::size_t t = 0; t < numbers.size(); ++t) {
    const std::optional<ElementType> type = types(numbers[t]);
    if (!type)
      throw InputError("Gmsh's elements of type " + std::to_string(numbers[t]) +
                       " are not read.\nMesh the model without polygons, polyhedra and trihedra.");
    std::vector<Index> own(type->n_nodes);
    for (std::size_t e = 0; e < tags[t].size(); ++e) {
      for (std::size_t i = 0; i < own.size(); ++i)
        own[i] = indices.at(nodes[t][e * own.size() + i]);
      visit(tags[t][e], *type, own);
    }
  }
}

void take_mesh(GmshModel &model, ElementTypes &types)
{
  model.dim = has_elements(3) ? 3 : 2;
  const GmshNodes nodes;
  model.nodes = nodes.positions;
  PatchCollector patches(model.nodes);
  for (const int dim : {model.dim, model.dim - 1, 0})
    for (const auto &entity : entities(dim))
      if (const Index groups = groups_of(model, dim, entity.second);
          dim == model.dim || groups != 0)
        nodes.for_each_element(entity, types,
                               [&](const std::size_t tag, const auto &type, const auto &own) {
                                 model.add(GmshModel::element(tag, type.shape, groups, own));
                                 patches.add(type, own, groups);
                               });
  model.patches = patches.finish(model.dim);
}
} // namespace wgmg::internal
