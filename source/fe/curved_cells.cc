#include "fe/curved_cells.h"

#include "fe/cell_geometry.h"
#include "mesh/curved/geometry.h"

#include <algorithm>

namespace wgmg::internal
{
namespace
{
bool has_inverted_cell(const CellTable &table)
{
  CellGeometry geometry(table);
  MappedPoints points(Quadrature(table.reference, 2 * table.curved.basis->degree).points);
  for (Index first = 0; first < table.n_cells; first += lanes) {
    geometry.reinit(consecutive_cells(first, table.n_cells));
    if (!geometry.is_curved())
      continue;
    points.reinit(geometry);
    const Batch orientation = table.reference.is_simplex() ? determinant(geometry.edges()) : 1.0;
    for (std::size_t q = 0; q < points.size(); ++q)
      if (!all_of(determinant(points.jacobian(q)) / orientation > 0.0))
        return true;
  }
  return false;
}

/// Places nodes through the coarse cell that holds the straight fine one.
class GeometryPlacer
{
public:
  /// With `all_entities` false, only those that lie on a curved edge or face of the coarse mesh.
  GeometryPlacer(const CellTable &table, const BubbleBasis &basis, const CurvedGeometry &curves,
                 const bool all_entities)
      : table(table), basis(basis), curves(curves), all_entities(all_entities)
  {
  }

  void operator()(const Index cell, std::vector<std::optional<Position>> &nodes)
  {
    const ReferenceCell &reference = table.reference;
    const CurvedCell fine(reference,
                          &table.cell_vertices[std::size_t(cell) * reference.n_vertices()],
                          curves.straight_vertices);
    const Position centre = fine.straight(reference.centre());
    if (coarse == nullptr || !(depth_in(reference, coarse->pull_back(centre)) > 1e-6))
      coarse = curves.geometry->locate(centre);
    if (coarse == nullptr)
      return;

    CurvedCell within = fine; // in the reference coordinates of the coarse cell
    std::array<unsigned int, 8> supports = {};
    for (unsigned int v = 0; v < reference.n_vertices(); ++v) {
      within.corners[v] = coarse->pull_back(fine.corners[v]);
      for (unsigned int w = 0; w < reference.n_vertices() && !all_entities; ++w)
        supports[v] |= reference.hat(w, within.corners[v]) > 1e-7 ? 1U << w : 0;
    }
    bool is_curved = false;
    for (std::size_t i = 0; i < basis.size(); ++i) {
      if (i == 0 || basis.entity_of[i] != basis.entity_of[i - 1])
        is_curved = all_entities || is_displaced(basis.entities[basis.entity_of[i]], supports);
      if (is_curved)
        nodes[i] = shifted(fine.straight(basis.nodes[i]),
                           coarse->displacement(within.straight(basis.nodes[i])), curves.share);
    }
  }

private:
  bool is_displaced(const Entity &entity, const std::array<unsigned int, 8> &supports) const
  {
    unsigned int support = 0;
    for (unsigned int v = 0; v < entity.shape.n_vertices(); ++v)
      support |= supports[entity.corners[v]];
    return __builtin_popcount(support) <= table.reference.dim &&
           std::any_of(coarse->displacements.begin(), coarse->displacements.end(),
                       [&](const auto &displacement) {
                         return (support & ~displacement.first.mask()) == 0;
                       });
  }

  const CellTable &table;
  const BubbleBasis &basis;
  const CurvedGeometry &curves;
  bool all_entities;
  const CurvedCell *coarse = nullptr;
};
} // namespace

bool curve_cells(CellTable &table, const std::shared_ptr<const BubbleBasis> &basis,
                 const NodePlacer &place)
{
  const std::size_t n = basis->size();
  CurvedCells &curved = table.curved;
  curved = {basis, Array<Index>(table.n_cells, invalid_index), {}};
  std::vector<std::optional<Position>> nodes(n);
  std::vector<Position> gaps(n);
  table.communicator().together([&] {
    for (Index cell = 0; cell < table.n_cells; ++cell) {
      std::fill(nodes.begin(), nodes.end(), std::nullopt);
      place(cell, nodes);
      if (std::count(nodes.begin(), nodes.end(), std::nullopt) == std::ptrdiff_t(n))
        continue;

      // Gaps within the rounding of the coordinates leave the cell straight.
      Position first = table.vertices[table.vertex(cell, 0)];
      double largest = 0, size = distance(first, {});
      for (std::size_t i = 0; i < n; ++i) {
        gaps[i] = difference(nodes[i].value_or(first), first);
        for (unsigned int v = 1; v < table.reference.n_vertices() && nodes[i]; ++v)
          gaps[i] = shifted(gaps[i], difference(first, table.vertices[table.vertex(cell, v)]),
                            table.reference.hat(v, basis->nodes[i]));
        largest = std::max(largest, distance(gaps[i], {}));
        size = std::max(size, distance(nodes[i].value_or(first), {}));
      }
      if (largest <= 2e-14 * size)
        continue;
      curved.numbers[cell] = Index(curved.coefficients.size() / n);
      for (std::size_t i = 0; i < n; ++i) {
        Position sum = {};
        for (const auto *entry = basis->interpolation.begin(i);
             entry != basis->interpolation.end(i) && nodes[i]; ++entry)
          sum = shifted(sum, gaps[entry->column], entry->value);
        curved.coefficients.push_back(sum);
      }
    }
  });
  const bool is_valid = !table.communicator().any(has_inverted_cell(table));
  if (!is_valid || !table.communicator().any(!curved.coefficients.empty()))
    curved = {};
  return is_valid;
}

bool follow_geometry(CellTable &table, const unsigned int degree, const CurvedGeometry &curves)
{
  // Simplices away from the curves stay affine, and so cheap, unless they are too thin for that.
  // Hypercubes must all bend, for their hanging vertices have moved.
  const auto basis = std::make_shared<const BubbleBasis>(table.reference, degree);
  return (table.reference.is_simplex() &&
          curve_cells(table, basis, GeometryPlacer(table, *basis, curves, false))) ||
         curve_cells(table, basis, GeometryPlacer(table, *basis, curves, true));
}
} // namespace wgmg::internal
