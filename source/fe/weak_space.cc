#include <wgmg/base/errors.h>
#include <wgmg/fe/weak_space.h>
#include <wgmg/mesh/domain.h>

#include "base/positions.h"
#include "fe/contacts.h"
#include "fe/curved_cells.h"
#include "fe/element.h"
#include "fe/fe_weak_simplex.h"
#include "fe/make_cell_table.h"
#include "fe/polytope/polytope_table.h"
#include "mesh/curved/geometry.h"
#include "mesh/inner_faces.h"

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_face.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>

namespace wgmg
{
namespace
{
template <int dim>
CellKind kind_of(const dealii::Triangulation<dim> &triangulation)
{
  bool simplices = false, hypercubes = false, others = false;
  for (const auto &cell : triangulation.get_reference_cells())
    (cell.is_simplex() ? simplices : cell.is_hyper_cube() ? hypercubes : others) = true;
  const internal::Communicator comm(internal::communicator_of(triangulation));
  simplices = comm.any(simplices);
  if (simplices == comm.any(hypercubes) || comm.any(others))
    throw InputError("a weak space needs a mesh of simplices alone or of hypercubes alone.");
  if (simplices && comm.any(triangulation.n_levels() > 1 && triangulation.has_hanging_nodes()))
    throw InputError("a mesh of simplices must have no hanging nodes. Refine it with a Domain.");
  return simplices ? CellKind::simplex : CellKind::hypercube;
}

template <int dim>
void check_vertices(const dealii::Mapping<dim> &mapping, const dealii::Triangulation<dim> &mesh)
{
  bool moves = false;
  for (const auto &cell : mesh.active_cell_iterators())
    if (cell->is_locally_owned() && !mapping.preserves_vertex_locations()) {
      const auto mapped = mapping.get_vertices(cell);
      for (const unsigned int v : cell->vertex_indices())
        moves = moves || mapped[v].distance(cell->vertex(v)) >
                             1e-9 * cell->vertex(0).distance(cell->vertex(1));
    }
  if (internal::Communicator(internal::communicator_of(mesh)).any(moves))
    throw InputError("the mapping moves vertices. Move those of the triangulation instead, as "
                     "GridTools::transform() does.");
}

/// Lets the data of a pure Neumann problem miss their balance by as much as the slivers between the
/// mesh and the curves explain. All slivers count as missing, for those of a hole and of the outer
/// boundary may cancel in the measure, but not in the inflow.
template <int dim>
Problem allowing_for_curves(Problem problem, const Domain<dim> &domain)
{
  using namespace internal;
  const CurvedGeometry *curves = domain.curved_geometry();
  const auto is_fixed = [](const BoundaryPart &part) {
    return part.condition.type == BoundaryType::dirichlet;
  };
  if (curves == nullptr || problem.domain_measure ||
      problem.boundary.type == BoundaryType::dirichlet ||
      std::any_of(problem.boundary_parts.begin(), problem.boundary_parts.end(), is_fixed))
    return problem;
  const auto sliver = [&](const auto &face) {
    Position straight = {};
    for (const unsigned int v : face->vertex_indices())
      straight = shifted(straight, curves->straight_vertices[face->vertex_index(v)],
                         1.0 / face->n_vertices());
    const Position curved = shifted(straight, curves->geometry->displacement(straight));
    dealii::Point<dim> point;
    for (int d = 0; d < dim; ++d)
      point[d] = curved[d];
    return point.distance(face->center()) * std::pow(face->diameter(), dim - 1) / dim;
  };
  const Communicator comm(communicator_of(domain.triangulation()));
  double measure = 0;
  comm.together([&] {
    for (const auto &cell : domain.triangulation().active_cell_iterators())
      if (cell->is_locally_owned()) {
        measure += std::abs(cell->measure());
        for (const auto &face : cell->face_iterators())
          measure += face->at_boundary() ? sliver(face) : 0;
      }
  });
  problem.domain_measure = comm.sum(measure);
  return problem;
}
Discretization for_polytopes(Discretization discretization)
{
  if (discretization.gradient_space == GradientSpace::raviart_thomas)
    discretization.gradient_space = GradientSpace::polynomial;
  return discretization;
}

/// The id of each side of each cell, from the coarse face that it lies in.
std::vector<unsigned int> inner_ids_of(const internal::CellTable &table,
                                       const internal::InnerFaces &faces,
                                       const internal::CurvedGeometry *curves)
{
  using namespace internal;
  std::vector<Position> centres;
  for (Index cell = 0; cell < table.n_cells; ++cell)
    for (unsigned int side = 0; side < table.n_sides(cell); ++side) {
      const SideVertices loop = table.side_vertices(cell, side);
      centres.push_back(table.centre(cell, side));
      for (Index k = 0; k < loop.size() && curves != nullptr; ++k)
        centres.back() = shifted(
            centres.back(), difference(curves->straight_vertices[loop[k]], table.vertices[loop[k]]),
            1.0 / loop.size());
    }
  return faces.ids_at(centres);
}
} // namespace

template <int dim>
WeakSpace<dim>::WeakSpace(const dealii::Triangulation<dim, dim> &triangulation, Problem problem,
                          const Discretization &discretization)
    : WeakSpaceBase(std::move(problem), discretization, kind_of(triangulation), dim)
{
  build(triangulation, nullptr, nullptr);
}

template <int dim>
WeakSpace<dim>::WeakSpace(const dealii::Mapping<dim, dim> &mapping,
                          const dealii::Triangulation<dim, dim> &triangulation, Problem problem,
                          const Discretization &discretization)
    : WeakSpaceBase(std::move(problem), discretization, kind_of(triangulation), dim)
{
  build(triangulation, &mapping, nullptr);
}

template <int dim>
WeakSpace<dim>::WeakSpace(const Domain<dim> &domain, Problem problem,
                          const Discretization &discretization)
    : WeakSpaceBase(
          allowing_for_curves(std::move(problem), domain),
          domain.polytopes() != nullptr ? for_polytopes(discretization) : discretization,
          domain.polytopes() != nullptr ? CellKind::polytope : kind_of(domain.triangulation()), dim)
{
  if (domain.polytopes() == nullptr) {
    build(domain.triangulation(), nullptr, &domain);
    return;
  }
  std::vector<unsigned int> inner_ids;
  internal::CellTable table =
      internal::make_polytope_table(*domain.polytopes(), this->problem(), inner_ids);
  internal::find_contacts(table, element(), this->problem(), inner_ids);
  set_table(std::move(table));
}

template <int dim>
WeakSpace<dim>::WeakSpace(const WeakSpace &other, Problem problem)
    : WeakSpaceBase(other, std::move(problem)), dofs(other.dofs)
{
}

template <int dim>
const dealii::DoFHandler<dim, dim> &WeakSpace<dim>::dof_handler() const
{
  if (!dofs)
    throw InputError("a space with polynomial gradients has no DoFHandler. Read its solutions with "
                     "sample() or point_values().");
  return *dofs;
}

template <int dim>
void WeakSpace<dim>::build(const dealii::Triangulation<dim, dim> &triangulation,
                           const dealii::Mapping<dim, dim> *mapping, const Domain<dim> *domain)
{
  const double per_cell = double(element().interior_size) + 0.55 * double(element().boundary_size);
  if (per_cell * triangulation.n_global_active_cells() >
      std::numeric_limits<dealii::types::global_dof_index>::max())
    throw InputError("so many unknowns need a deal.II with 64-bit indices. Use a coarser mesh or a "
                     "lower degree.");
  // With polynomial gradients the DoFHandler only decides which rank owns each face.
  const bool is_polynomial = element().is_polynomial();
  const unsigned int degree = is_polynomial ? 0 : element().degree;
  dofs = std::make_shared<dealii::DoFHandler<dim>>(triangulation);
  if (kind_of(triangulation) == CellKind::simplex)
    dofs->distribute_dofs(
        internal::FE_WeakSimplex<dim>(degree, is_polynomial ? 0 : element().face_degree));
  else
    dofs->distribute_dofs(
        dealii::FESystem<dim>(dealii::FE_DGQ<dim>(degree), 1, dealii::FE_FaceQ<dim>(degree), 1));
  internal::CellTable table = internal::make_cell_table(*dofs, problem());
  if (is_polynomial) {
    dofs.reset();
    internal::convert_to_polytopes(table);
  }

  if (mapping != nullptr)
    check_vertices(*mapping, triangulation);
  const internal::CurvedGeometry *curves = domain != nullptr ? domain->curved_geometry() : nullptr;
  const Discretization &settings = element().settings;
  const unsigned int map_degree =
      is_polynomial ? 1
                    : settings.geometry_degree.value_or(
                          mapping != nullptr || curves != nullptr ? settings.order() : 1);
  const bool is_curved =
      map_degree == 1 ||
      (curves != nullptr ? internal::follow_geometry(table, map_degree, *curves)
                         : internal::follow_mapping(table, map_degree, triangulation, mapping));
  if (!is_curved && curves == nullptr)
    throw InputError("a curved cell is turned inside out. Refine the mesh, or lower the geometry "
                     "degree.");
  const bool has_tags =
      domain != nullptr && domain->inner_faces() != nullptr && !problem().contacts.empty();
  internal::find_contacts(table, element(), problem(),
                          has_tags ? inner_ids_of(table, *domain->inner_faces(), curves)
                                   : std::vector<unsigned int>());
  set_table(std::move(table), is_curved && (curves == nullptr || curves->share == 1));
}

template <int dim>
WeakSpace<dim>::~WeakSpace() = default;

template class WeakSpace<2>;
template class WeakSpace<3>;
} // namespace wgmg
