#pragma once

#include "mesh/import/model.h"

#include <optional>

// Questions to Gmsh about its current model. They need a running session.

namespace wgmg::internal
{
struct ElementType
{
  ElementShape shape;
  unsigned int n_nodes;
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
};

/// The dimension and tag of each entity.
std::vector<std::pair<int, int>> entities(int dim);

bool has_elements(int dim, int entity = -1);

/// Fills the model with the elements of the highest dimension, their tagged faces and their groups.
void take_mesh(GmshModel &model, ElementTypes &types);
} // namespace wgmg::internal
