#include "postprocess/polytope_samples.h"

#include "postprocess/continuous/continuous_values.h"
#include "postprocess/flux_values.h"

namespace wgmg::internal
{
namespace
{
/// Each once. Those of a polygon go round it.
std::vector<Index> vertices_of(const CellTable &table, const Index cell)
{
  const Indices corners = table.corners(cell);
  std::vector<Index> vertices = {corners[0]};
  for (const Index vertex : corners)
    if (table.reference.dim == 3 && !contains(vertices, vertex))
      vertices.push_back(vertex);
  for (Index k = 0; table.reference.dim == 2 && vertices.size() < table.n_sides(cell);
       k = (k + 2) % corners.size())
    if (corners[k] == vertices.back())
      vertices.push_back(corners[k + 1]);
  return vertices;
}
} // namespace

void sample_polytopes(const Flux &flux, const ContinuousValues *s, Samples &samples)
{
  const CellTable &table = flux.space().table();
  samples.kind = CellKind::polytope;
  samples.first_points = {0};
  FunctionValues u(table, interior_of(flux.solution()));
  VectorValues sigma(flux.space());
  MappedPoints points({Position{}});
  std::vector<double> s_values(s != nullptr ? s->table.vertices.size() : 0);
  for (Index cell = 0, simplex = 0; cell < table.n_cells; ++cell) {
    for (; s != nullptr && simplex < s->table.n_cells && s->table.parents[simplex] == cell;
         ++simplex)
      for (unsigned int v = 0; v < s->element.vertex_nodes.size(); ++v)
        s_values[s->table.vertex(simplex, v)] =
            s->cells[simplex * s->element.size() + s->element.vertex_nodes[v]];

    const std::vector<Index> vertices = vertices_of(table, cell);
    for (Index first = 0; first < vertices.size(); first += lanes) {
      const CellBatch some = consecutive_cells(first, Index(vertices.size())),
                      batch = consecutive_cells(cell, cell + 1);
      const Vec3 x =
          gathered([&](const unsigned int l) { return table.vertices[vertices[some.cells[l]]]; });
      points.reinit(table.reference.dim, x, {x, x, x});
      u.reinit(batch, points);
      sigma.reinit(batch, flux.values().flux, points);
      for (unsigned int l = 0; l < some.n; ++l) {
        samples.solution.push_back(u[0][l]);
        if (s != nullptr)
          samples.continuous_solution.push_back(s_values[vertices[first + l]]);
        for (int d = 0; d < 3; ++d) {
          samples.positions.push_back(x[d][l]);
          samples.flux.push_back(sigma[0][d][l]);
        }
      }
    }
    samples.first_points.push_back(samples.solution.size());

    if (table.reference.dim == 3)
      samples.faces.push_back(table.n_sides(cell));
    for (unsigned int side = 0; side < table.n_sides(cell) && table.reference.dim == 3; ++side) {
      const SideVertices loop = table.side_vertices(cell, side);
      samples.faces.push_back(loop.size());
      for (const Index vertex : loop)
        samples.faces.push_back(
            Index(std::find(vertices.begin(), vertices.end(), vertex) - vertices.begin()));
    }
  }
}
} // namespace wgmg::internal
