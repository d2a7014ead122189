#include <wgmg/mesh/domain.h>

#include "base/positions.h"
#include "mesh/cell_limit.h"
#include "mesh/curved/bend.h"
#include "mesh/distributed_mesh.h"
#include "mesh/inner_faces.h"
#include "mesh/periodic_closure.h"

#include <wgmg/base/errors.h>

#include <algorithm>
#include <cmath>

namespace wgmg
{
template <int dim>
Domain<dim>::Domain(const CoarseMesh &coarse, MPI_Comm communicator, const Refinements refinements)
    : periodic(coarse.periodic)
{
  if (coarse.dim != dim)
    throw InputError("the mesh has " + std::to_string(coarse.dim) + " dimensions, not " +
                     std::to_string(dim) + ".\nSet Dimension to that of the mesh.");
  if (coarse.n_cells() == 0)
    throw InputError("the mesh has no cells.");
  internal::check_cell_count(double(coarse.n_cells()));
  internal::check_cell_count(double(coarse.n_cells()) * std::pow(1 << dim, coarse.refinements),
                             internal::Communicator(communicator).size());
  if (coarse.kind == CellKind::polytope) {
    mesh = internal::distribute_polytopes<dim>(coarse, communicator);
    periodic.clear(); // Polytopes split the faces of their partners themselves.
    return;
  }
  mesh = coarse.kind == CellKind::simplex
             ? internal::distribute_simplices<dim>(coarse, communicator)
             : internal::distribute_hypercubes<dim>(coarse, communicator, refinements);

  if (!coarse.inner_ids.empty())
    tagged = std::make_unique<internal::InnerFaces>(coarse);
  if (const auto geometry = internal::geometry_of(coarse); geometry && geometry->fits(coarse)) {
    curves = std::make_unique<internal::CurvedGeometry>(
        internal::CurvedGeometry{geometry, coarse.kind, {}});
    internal::bend(triangulation(), *curves, mesh->communicator);
  }
}

template <int dim>
Domain<dim>::Domain(Domain &&) noexcept = default;

template <int dim>
Domain<dim> &Domain<dim>::operator=(Domain &&) noexcept = default;

template <int dim>
Domain<dim>::~Domain() = default;

template <int dim>
const dealii::Triangulation<dim, dim> &Domain<dim>::triangulation() const
{
  return mesh->triangulation();
}

template <int dim>
const internal::PolytopePartition *Domain<dim>::polytopes() const
{
  return mesh->polytopes();
}

template <int dim>
Ancestry Domain<dim>::ancestry() const
{
  Ancestry ancestry = mesh->ancestry();
  // That of hypercubes comes from the Triangulation, and so is bent already.
  if (curves && curves->kind == CellKind::simplex)
    for (Position &x : ancestry.positions)
      x = internal::shifted(x, curves->geometry->displacement(x), curves->share);
  return ancestry;
}

template <int dim>
GlobalIndex Domain<dim>::n_cells() const
{
  return mesh->n_cells();
}

template <int dim>
void Domain<dim>::refine_uniformly()
{
  internal::check_cell_count(double(n_cells()) * (1 << dim), mesh->communicator.size());
  refine_by([this] { mesh->refine_uniformly(); });
}

template <int dim>
void Domain<dim>::refine(const std::vector<bool> &marked)
{
  if (mesh->communicator.any(marked.size() != mesh->n_own_cells()))
    throw std::invalid_argument("Domain::refine needs one flag for each locally owned cell.");
  refine_by([&] { mesh->refine(marked); });
}

template <int dim>
template <typename Refinement>
void Domain<dim>::refine_by(const Refinement &refinement)
{
  if (curves)
    internal::straighten(triangulation(), *curves);
  refinement();
  for (GlobalIndex before = 0; !periodic.empty() && before < n_cells();) {
    before = n_cells();
    const std::vector<bool> marked =
        internal::coarser_than_partner(triangulation(), periodic, mesh->communicator);
    if (mesh->communicator.any(std::count(marked.begin(), marked.end(), true) > 0))
      mesh->refine(marked);
  }
  if (curves)
    internal::bend(triangulation(), *curves, mesh->communicator);
}

template <int dim>
double Domain<dim>::triangulation_seconds() const
{
  return mesh->triangulation_seconds;
}

template class Domain<2>;
template class Domain<3>;
} // namespace wgmg
