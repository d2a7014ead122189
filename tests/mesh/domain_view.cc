// The helpers of the mesh tests that need deal.II.

#include "domain_checks.h"

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>

namespace wgmg::checks
{
namespace
{
template <int dim>
Position position(const dealii::Point<dim> &point)
{
  Position result = {0, 0, 0};
  for (int d = 0; d < dim; ++d)
    result[d] = point[d];
  return result;
}

template <typename Iterator>
std::vector<Position> corners(const Iterator &object)
{
  std::vector<Position> result;
  for (const unsigned int v : object->vertex_indices())
    result.push_back(position(object->vertex(v)));
  return result;
}
} // namespace

template <int dim>
DomainView view(const Domain<dim> &domain)
{
  DomainView result;
  for (const dealii::Point<dim> &point : domain.triangulation().get_vertices())
    result.vertices.push_back(position(point));
  for (const auto &cell : domain.triangulation().active_cell_iterators()) {
    if (cell->is_artificial())
      continue;
    CellView seen = {corners(cell), {}, cell->material_id(), dim};
    for (const unsigned int v : cell->vertex_indices())
      seen.vertices.push_back(cell->vertex_index(v));
    (cell->is_ghost() ? result.ghosts : result.own).push_back(seen);
    for (const auto &face : cell->face_iterators())
      if (cell->is_locally_owned() && face->at_boundary())
        result.boundary.push_back({corners(face), face->boundary_id()});
  }
  return result;
}

template <int dim>
GlobalIndex count_linear_unknowns(const Domain<dim> &domain, const CellKind kind)
{
  dealii::DoFHandler<dim> dofs(domain.triangulation());
  if (kind == CellKind::simplex)
    dofs.distribute_dofs(dealii::FE_SimplexP<dim>(1));
  else
    dofs.distribute_dofs(dealii::FE_Q<dim>(1));
  return dofs.n_dofs();
}

template <int dim>
Ancestry ancestry_of_refined_cube(const CellKind kind)
{
  dealii::Triangulation<dim> triangulation;
  if (kind == CellKind::simplex)
    dealii::GridGenerator::subdivided_hyper_cube_with_simplices(triangulation, 1);
  else
    dealii::GridGenerator::hyper_cube(triangulation);
  triangulation.refine_global();
  return ancestry_of<dim>(triangulation);
}

template DomainView view(const Domain<2> &);
template DomainView view(const Domain<3> &);
template GlobalIndex count_linear_unknowns(const Domain<2> &, CellKind);
template GlobalIndex count_linear_unknowns(const Domain<3> &, CellKind);
template Ancestry ancestry_of_refined_cube<2>(CellKind);
template Ancestry ancestry_of_refined_cube<3>(CellKind);
} // namespace wgmg::checks
