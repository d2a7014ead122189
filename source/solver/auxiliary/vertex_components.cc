#include "solver/auxiliary/vertex_components.h"

#include <limits>

namespace wgmg::internal
{
void ComponentFinder::pair_sides(const std::vector<Incidence> &cells)
{
  sides.clear();
  for (Index c = 0; c < cells.size(); ++c)
    for (Index slot = 0; slot < 3; ++slot)
      if (cells[c].faces[slot] < Incidence::dirichlet_face)
        sides.push_back({cells[c].faces[slot], c, slot});
  std::sort(sides.begin(), sides.end(),
            [](const Side &a, const Side &b) { return a.face < b.face; });

  neighbours.clear();
  for (std::size_t k = 1; k < sides.size(); ++k)
    if (sides[k].face == sides[k - 1].face) {
      const Side &a = sides[k - 1], &b = sides[k];
      const bool a_weak = cells[a.cell].weak[a.slot], b_weak = cells[b.cell].weak[b.slot];
      const bool b_dominates =
          a_weak != b_weak ? a_weak : cells[b.cell].coefficient > cells[a.cell].coefficient;
      neighbours.push_back({b_dominates ? b : a, b_dominates ? a : b, !a_weak && !b_weak});
    }
}

void ComponentFinder::find_dominant_neighbours(const std::vector<Incidence> &cells)
{
  maxima.assign(cells.size(), 0);
  dominant.assign(cells.size(), invalid_index);
  for (Index c = 0; c < cells.size(); ++c) {
    bool on_dirichlet = false;
    for (Index slot = 0; slot < 3; ++slot)
      on_dirichlet = on_dirichlet ||
                     (cells[c].faces[slot] == Incidence::dirichlet_face && !cells[c].weak[slot]);
    double &maximum = maxima[groups.root(c)];
    maximum = std::max(maximum, on_dirichlet ? std::numeric_limits<double>::infinity()
                                             : cells[c].coefficient);
  }
  for (const auto &[high, low, linked] : neighbours)
    if (const Index group = groups.root(low.cell);
        linked && cells[high.cell].coefficient > maxima[group]) {
      maxima[group] = cells[high.cell].coefficient;
      dominant[group] = high.cell;
    }
}

Index ComponentFinder::find(const std::vector<Incidence> &cells, const GlobalIndex first,
                            std::vector<VertexUnknowns> &unknowns)
{
  pair_sides(cells);
  groups.reset(cells.size());
  for (Index c = 1; c < cells.size() && !split; ++c)
    groups.join(0, c);
  for (const auto &[high, low, linked] : neighbours)
    if (linked && cells[high.cell].coefficient <= similar_ratio * cells[low.cell].coefficient)
      groups.join(high.cell, low.cell);
  find_dominant_neighbours(cells);

  Index n_components = 0;
  numbers.resize(cells.size());
  for (Index c = 0; c < cells.size(); ++c)
    if (groups.root(c) == c && dominant[c] == invalid_index)
      numbers[c] = maxima[c] > std::numeric_limits<double>::max() ? VertexUnknowns::dirichlet
                                                                  : first + n_components++;
  unknowns.resize(cells.size());
  for (Index c = 0; c < cells.size(); ++c) {
    Index top = groups.root(c);
    while (dominant[top] != invalid_index)
      top = groups.root(dominant[top]);
    unknowns[c].cell = numbers[top];
    for (Index slot = 0; slot < 3; ++slot)
      unknowns[c].faces[slot] = cells[c].faces[slot] == Incidence::dirichlet_face
                                    ? VertexUnknowns::dirichlet
                                    : numbers[top];
  }
  for (const auto &[high, low, linked] : neighbours)
    unknowns[low.cell].faces[low.slot] = unknowns[high.cell].cell;
  return n_components;
}
} // namespace wgmg::internal
