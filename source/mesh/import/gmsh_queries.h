#pragma once

#include "mesh/import/model.h"

#include <functional>
#include <optional>
#include <unordered_map>

// Questions to Gmsh about its current model. They need a running session.

namespace wgmg::internal
{
struct ElementType
{
  ElementShape shape;
  unsigned int n_nodes;
  unsigned int order = 1;
  const std::vector<Position> *nodes = nullptr; ///< in Gmsh's reference element
};

/// Gmsh's numbered types of element, of every order.
class ElementTypes
{
public:
  ElementTypes();

  /// Empty for a type that has none of our shapes.
  std::optional<ElementType> operator()(int number);

private:
  std::map<int, ElementType> types;
  std::map<int, std::vector<Position>> reference_nodes;
};

/// The dimension and tag of each entity.
std::vector<std::pair<int, int>> entities(int dim);

bool has_elements(int dim, int entity = -1);

/// All nodes of Gmsh's present mesh.
class GmshNodes
{
public:
  GmshNodes();

  /// Gets the tag and the type of an element, and its nodes as indices into `positions`.
  using Visit = std::function<void(std::size_t, const ElementType &, const std::vector<Index> &)>;
  void for_each_element(const std::pair<int, int> &entity, ElementTypes &types,
                        const Visit &visit) const;

  std::vector<Position> positions;

private:
  std::unordered_map<std::size_t, Index> indices;
};

/// Fills the model with the elements of the highest dimension, their tagged faces and their groups.
void take_mesh(GmshModel &model, ElementTypes &types);
} // namespace wgmg::internal
