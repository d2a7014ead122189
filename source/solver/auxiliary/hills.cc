#include "solver/auxiliary/hills.h"

#include <limits>

namespace wgmg::internal
{
void HillFinder::pair_sides(const std::vector<Incidence> &cells)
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
      const bool rises = a_weak != b_weak ? a_weak : cells[b.cell].level > cells[a.cell].level;
      neighbours.push_back({rises ? b : a, rises ? a : b, !a_weak && !b_weak});
    }
}

void HillFinder::find_ways_up(const std::vector<Incidence> &cells)
{
  heights.assign(cells.size(), 0);
  way_up.assign(cells.size(), invalid_index);
  for (Index c = 0; c < cells.size(); ++c) {
    bool grounded = false;
    for (Index slot = 0; slot < 3; ++slot)
      grounded =
          grounded || (cells[c].faces[slot] == Incidence::dirichlet_face && !cells[c].weak[slot]);
    double &height = heights[groups.root(c)];
    height = std::max(height, grounded ? std::numeric_limits<double>::infinity() : cells[c].level);
  }
  for (const auto &[high, low, linked] : neighbours)
    if (const Index group = groups.root(low.cell);
        linked && cells[high.cell].level > heights[group]) {
      heights[group] = cells[high.cell].level;
      way_up[group] = high.cell;
    }
}

Index HillFinder::find(const std::vector<Incidence> &cells, const GlobalIndex first,
                       std::vector<VertexUnknowns> &unknowns)
{
  pair_sides(cells);
  groups.reset(cells.size());
  for (Index c = 1; c < cells.size() && !split; ++c)
    groups.join(0, c);
  for (const auto &[high, low, linked] : neighbours)
    if (linked && cells[high.cell].level <= level_ratio * cells[low.cell].level)
      groups.join(high.cell, low.cell);
  find_ways_up(cells);

  Index n_hills = 0;
  numbers.resize(cells.size());
  for (Index c = 0; c < cells.size(); ++c)
    if (groups.root(c) == c && way_up[c] == invalid_index)
      numbers[c] = heights[c] > std::numeric_limits<double>::max() ? VertexUnknowns::ground
                                                                   : first + n_hills++;
  unknowns.resize(cells.size());
  for (Index c = 0; c < cells.size(); ++c) {
    Index top = groups.root(c);
    while (way_up[top] != invalid_index)
      top = groups.root(way_up[top]);
    unknowns[c].cell = numbers[top];
    for (Index slot = 0; slot < 3; ++slot)
      unknowns[c].faces[slot] =
          cells[c].faces[slot] == Incidence::dirichlet_face ? VertexUnknowns::ground : numbers[top];
  }
  for (const auto &[high, low, linked] : neighbours)
    unknowns[low.cell].faces[low.slot] = unknowns[high.cell].cell;
  return n_hills;
}
} // namespace wgmg::internal
