#include "mesh/simplex/subdivision.h"

#include "mesh/simplex/midpoints.h"

namespace wgmg::internal
{
namespace
{
/// The vertices of the children: ij stands for the midpoint of the parent's vertices i and j, and
/// ii for its vertex i. Children that follow each other share a face where they can.
template <int dim>
constexpr std::array<std::array<int, dim + 1>, 1U << dim> children_of_simplex()
{
  if constexpr (dim == 2)
    return {{{0x00, 0x01, 0x02}, {0x01, 0x02, 0x12}, {0x01, 0x11, 0x12}, {0x02, 0x12, 0x22}}};
  else
    return {{{0x00, 0x01, 0x02, 0x03},
             {0x01, 0x02, 0x03, 0x13},
             {0x01, 0x02, 0x12, 0x13},
             {0x01, 0x11, 0x12, 0x13},
             {0x02, 0x12, 0x22, 0x23},
             {0x02, 0x12, 0x13, 0x23},
             {0x02, 0x03, 0x13, 0x23},
             {0x03, 0x13, 0x23, 0x33}}};
}
} // namespace

void choose_inner_diagonals(CompactMesh<3> &mesh)
{
  // The diagonal joins the midpoints of the edges 02 and 13. Four times its square is the sum of
  // the squares of all edges, less twice those of these two.
  const auto score = [&](const Simplex<3> &cell) {
    const auto x = [&](const int v) { return mesh.vertices.positions[cell.vertices[v]]; };
    return squared_distance(x(0), x(2)) + squared_distance(x(1), x(3));
  };
  // In a box two diagonals are equally short. The margin keeps the given one, with which the
  // children are again the simplices of boxes.
  for (Simplex<3> &cell : mesh.cells)
    for (const Simplex<3> &other : {cell.permuted({0, 2, 1, 3}), cell.permuted({0, 1, 3, 2})})
      if (score(other) > 1.001 * score(cell))
        cell = other;
}

template <int dim>
void subdivide(CompactMesh<dim> &mesh)
{
  constexpr auto children = children_of_simplex<dim>();
  Midpoints<dim> midpoints(mesh.vertices);
  std::vector<Simplex<dim>> cells;
  cells.reserve(mesh.cells.size() * children.size());
  std::array<std::array<Index, dim + 1>, dim + 1> nodes{};
  for (const Simplex<dim> &parent : mesh.cells) {
    for (int i = 0; i <= dim; ++i)
      for (int j = i; j <= dim; ++j)
        nodes[i][j] = i == j ? parent.vertices[i] : midpoints.find_or_add(parent, i, j);
    for (const auto &codes : children) {
      Simplex<dim> &child = cells.emplace_back(parent);
      for (int v = 0; v <= dim; ++v) {
        const int i = codes[v] / 16, j = codes[v] % 16;
        child.vertices[v] = nodes[i][j];
        child.support[v] = parent.support[i] | parent.support[j];
      }
    }
  }
  mesh.cells = std::move(cells);
}

template void subdivide(CompactMesh<2> &);
template void subdivide(CompactMesh<3> &);
} // namespace wgmg::internal
