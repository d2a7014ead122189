#include "fe/cell_table.h"

namespace wgmg::internal
{
SideVertices CellTable::side_vertices(const Index cell, const unsigned int side) const
{
  if (polytopes) {
    const Indices listed = loop(first_side(cell) + side);
    return {listed.first, listed.count};
  }
  SideVertices face = side_of_reference_cell(reference.kind, reference.dim, side);
  for (Index &corner : face.implied)
    corner = vertex(cell, corner);
  return face;
}

Position CellTable::centre(const Index cell, const unsigned int side) const
{
  const SideVertices face = side_vertices(cell, side);
  const Position &first = vertices[face[0]];
  Position sum = {};
  for (const Index corner : face)
    sum = shifted(sum, difference(vertices[corner], first));
  const double n = face.size();
  return {first[0] + sum[0] / n, first[1] + sum[1] / n, first[2] + sum[2] / n};
}

double CellTable::diameter(const Index cell) const
{
  // A polytope lists each vertex several times.
  thread_local std::vector<Index> distinct;
  distinct.assign(corners(cell).begin(), corners(cell).end());
  if (polytopes) {
    std::sort(distinct.begin(), distinct.end());
    distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  }
  double square = 0;
  for (std::size_t v = 1; v < distinct.size(); ++v)
    for (std::size_t w = 0; w < v; ++w) {
      const Position edge = difference(vertices[distinct[v]], vertices[distinct[w]]);
      square = std::max(square, dot(edge, edge));
    }
  return std::sqrt(square);
}

double CellTable::bulge(const Index cell) const
{
  // No bubble exceeds a quarter.
  double sum = 0;
  for (std::size_t i = 0; curved.contains(cell) && i < curved.basis->size(); ++i)
    sum += distance(curved.of(cell)[i], {}) / 2;
  return sum;
}

Box CellTable::bounding_box(const Index cell) const
{
  Box box;
  for (const Index corner : corners(cell))
    box.extend(vertices[corner]);
  return curved.contains(cell) ? box.widened(bulge(cell), reference.dim) : box;
}
} // namespace wgmg::internal
