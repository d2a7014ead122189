#include "mesh/simplex/part.h"

#include "mesh/simplex/subdivision.h"

#include <algorithm>

namespace wgmg::internal
{
namespace
{
/// Makes `part` the cells of `mesh` that share a vertex with those numbered `first` to `last`.
template <int dim, typename Number>
void select(const CompactMesh<dim> &mesh, const Number &number_of, const GlobalIndex first,
            const GlobalIndex last, Part<dim> &part)
{
  std::vector<std::uint8_t> is_own(mesh.vertices.size(), 0);
  for (std::size_t c = 0; c < mesh.cells.size(); ++c)
    if (first <= number_of(c) && number_of(c) <= last)
      for (const Index vertex : mesh.cells[c].vertices)
        is_own[vertex] = 1;
  const auto is_near = [&](const Simplex<dim> &cell) {
    return std::any_of(cell.vertices.begin(), cell.vertices.end(),
                       [&](const Index vertex) { return is_own[vertex] != 0; });
  };
  const std::size_t count = std::count_if(mesh.cells.begin(), mesh.cells.end(), is_near);
  part.cells.reserve(count);
  part.numbers.reserve(count);
  for (std::size_t c = 0; c < mesh.cells.size(); ++c)
    if (is_near(mesh.cells[c])) {
      part.cells.push_back(mesh.cells[c]);
      part.numbers.push_back(number_of(c));
    }
}

template <int dim>
void orient(Simplex<dim> &cell, const std::vector<Position> &positions)
{
  // A triangle gets the third edge (0, 0, 1).
  std::array<Position, 3> e = {{{}, {}, {0, 0, 1}}};
  for (int i = 0; i < dim; ++i)
    e[i] = difference(positions[cell.vertices[i + 1]], positions[cell.vertices[0]]);
  if (dot(e[2], cross(e[0], e[1])) < 0) {
    std::swap(cell.vertices[dim - 1], cell.vertices[dim]);
    std::swap(cell.support[dim - 1], cell.support[dim]);
  }
}

/// Orients the part's cells, and gives it its own numbers for their vertices and ancestors.
template <int dim>
void take_vertices(const Vertices &vertices, Part<dim> &part)
{
  std::vector<Index> new_number(vertices.size(), invalid_index), taken;
  const auto take = [&](const Index vertex) {
    if (new_number[vertex] == invalid_index) {
      new_number[vertex] = Index(taken.size());
      taken.push_back(vertex);
    }
    return new_number[vertex];
  };
  for (Simplex<dim> &cell : part.cells) {
    orient(cell, vertices.positions);
    for (Index &vertex : cell.vertices)
      vertex = take(vertex);
  }
  part.n_vertices = Index(taken.size());

  Ancestry &ancestry = part.ancestry;
  ancestry.start = {0};
  while (ancestry.positions.size() < taken.size()) {
    const Index vertex = taken[ancestry.positions.size()];
    ancestry.positions.push_back(vertices.positions[vertex]);
    for (const Index parent : vertices.parents[vertex])
      if (parent != invalid_index)
        ancestry.parents.push_back(take(parent));
    ancestry.start.push_back(Index(ancestry.parents.size()));
  }
}
} // namespace

template <int dim>
Part<dim> extract_part(const CompactMesh<dim> &whole, unsigned int levels, const GlobalIndex begin,
                       const GlobalIndex end)
{
  Part<dim> part;
  if (begin == end)
    return part;
  // The ancestor of cell n, l levels up, is cell n / 2^(dim l) of its level.
  const auto select_from = [&](const CompactMesh<dim> &mesh, const auto &number_of) {
    select(mesh, number_of, begin >> dim * levels, (end - 1) >> dim * levels, part);
  };
  select_from(whole, [](const std::size_t c) { return GlobalIndex(c); });
  if (levels == 0) {
    take_vertices(whole.vertices, part);
    return part;
  }

  CompactMesh<dim> mesh = {whole.vertices, {}};
  while (levels > 0) {
    --levels;
    mesh.cells = std::move(part.cells);
    const std::vector<GlobalIndex> parents = std::move(part.numbers);
    part = {};
    subdivide(mesh);
    select_from(mesh,
                [&](const std::size_t c) { return parents[c >> dim] << dim | c % (1 << dim); });
  }
  take_vertices(mesh.vertices, part);
  return part;
}

template Part<2> extract_part(const CompactMesh<2> &, unsigned int, GlobalIndex, GlobalIndex);
template Part<3> extract_part(const CompactMesh<3> &, unsigned int, GlobalIndex, GlobalIndex);
} // namespace wgmg::internal
