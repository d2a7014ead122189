// Curved cells from deal.II's own descriptions: a Mapping, or Manifolds.

#include "fe/curved_cells.h"

#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/manifold.h>
#include <deal.II/grid/tria.h>

#include <algorithm>

namespace wgmg::internal
{
namespace
{
template <int dim>
using Cell = typename dealii::Triangulation<dim>::cell_iterator;

template <int dim>
Position position_of(const dealii::Point<dim> &point)
{
  Position x = {};
  for (int d = 0; d < dim; ++d)
    x[d] = point[d];
  return x;
}

/// Calls `visit(object)` for the lines and faces of a cell, and for itself, if they are not flat.
template <int dim, typename Visit>
void for_each_on_manifold(const Cell<dim> &cell, const Visit &visit)
{
  const auto if_curved = [&](const auto &object) {
    if (object->manifold_id() != dealii::numbers::flat_manifold_id)
      visit(object);
  };
  for (const unsigned int l : cell->line_indices())
    if_curved(cell->line(l));
  for (unsigned int f = 0; f < cell->n_faces() && dim == 3; ++f)
    if_curved(cell->face(f));
  if_curved(cell);
}

/// deal.II maps simplices of degree 2 at most, so their nodes come from the manifolds directly.
template <int dim>
void place_on_manifolds(const CellTable &table, const Index number, const Cell<dim> &cell,
                        const BubbleBasis &basis, std::vector<std::optional<Position>> &nodes)
{
  for_each_on_manifold<dim>(cell, [&](const auto &object) {
    std::vector<dealii::Point<dim>> corners;
    std::vector<unsigned int> own;
    unsigned int mask = 0;
    for (unsigned int v = 0; v <= dim; ++v)
      for (const unsigned int k : object->vertex_indices())
        if (object->vertex_index(k) == table.vertex(number, v)) {
          corners.push_back(object->vertex(k));
          own.push_back(v);
          mask |= 1U << v;
        }
    std::vector<double> weights(own.size());
    for (std::size_t i = 0; i < basis.size(); ++i)
      if (basis.entities[basis.entity_of[i]].mask() == mask) {
        for (std::size_t k = 0; k < own.size(); ++k)
          weights[k] = table.reference.hat(own[k], basis.nodes[i]);
        nodes[i] = position_of(object->get_manifold().get_new_point(corners, weights));
      }
  });
}

/// The nodes in deal.II's coordinates of a cell. The table lists a simplex's vertices otherwise.
template <int dim>
std::vector<dealii::Point<dim>> unit_nodes(const CellTable &table, const Index number,
                                           const Cell<dim> &cell, const BubbleBasis &basis)
{
  std::vector<dealii::Point<dim>> points(basis.size());
  for (unsigned int v = 0; v < table.reference.n_vertices(); ++v)
    for (const unsigned int k : cell->vertex_indices())
      if (cell->vertex_index(k) == table.vertex(number, v))
        for (std::size_t i = 0; i < points.size(); ++i)
          for (int d = 0; d < dim; ++d)
            points[i][d] += table.reference.hat(v, basis.nodes[i]) * table.reference.vertex(k)[d];
  return points;
}
} // namespace

template <int dim>
bool follow_mapping(CellTable &table, const unsigned int degree,
                    const dealii::Triangulation<dim, dim> &mesh,
                    const dealii::Mapping<dim, dim> *mapping)
{
  std::vector<Cell<dim>> cells;
  std::vector<bool> is_curved;
  for (const auto &cell : mesh.active_cell_iterators())
    if (cell->is_locally_owned()) {
      cells.push_back(cell);
      is_curved.push_back(mapping != nullptr);
      for_each_on_manifold<dim>(cell, [&](const auto &) { is_curved.back() = true; });
    }
  if (!table.communicator().any(std::count(is_curved.begin(), is_curved.end(), true) > 0))
    return true;

  std::optional<dealii::MappingQ<dim>> own;
  if (mapping == nullptr && !table.reference.is_simplex())
    mapping = &own.emplace(degree);
  const auto basis = std::make_shared<const BubbleBasis>(table.reference, degree);
  std::optional<dealii::FE_Nothing<dim>> nothing;
  std::optional<dealii::FEValues<dim>> values;
  return curve_cells(table, basis, [&](const Index c, std::vector<std::optional<Position>> &nodes) {
    if (!is_curved[c])
      return;
    if (mapping == nullptr)
      return place_on_manifolds<dim>(table, c, cells[c], *basis, nodes);
    if (!nothing)
      nothing.emplace(cells[c]->reference_cell());
    if (!values || table.reference.is_simplex())
      values.emplace(*mapping, *nothing,
                     dealii::Quadrature<dim>(unit_nodes<dim>(table, c, cells[c], *basis),
                                             std::vector<double>(basis->size())),
                     dealii::update_quadrature_points);
    values->reinit(cells[c]);
    for (unsigned int i = 0; i < nodes.size(); ++i)
      nodes[i] = position_of(values->quadrature_point(i));
  });
}

template bool follow_mapping(CellTable &, unsigned int, const dealii::Triangulation<2, 2> &,
                             const dealii::Mapping<2, 2> *);
template bool follow_mapping(CellTable &, unsigned int, const dealii::Triangulation<3, 3> &,
                             const dealii::Mapping<3, 3> *);
} // namespace wgmg::internal
