#pragma once

#include <wgmg/base/dealii_versions.h>
#include <wgmg/fe/discretization.h>
#include <wgmg/problem/problem.h>

#include <memory>
#include <vector>

namespace wgmg
{
namespace internal
{

struct CellTable;
struct Element;

} // namespace internal

template <int dim>
class Domain;

/// A weak Galerkin space on a mesh, with the problem whose Dirichlet faces it leaves out. This is
/// the part of WeakSpace that does not depend on the dimension, and all that later layers need.
class WeakSpaceBase
{
public:
  WeakSpaceBase(const WeakSpaceBase &) = delete;
  WeakSpaceBase &operator=(const WeakSpaceBase &) = delete;
  virtual ~WeakSpaceBase();

  const Problem &problem() const { return data; }

  /// The cells of all ranks.
  GlobalIndex n_cells() const { return global_cells; }

  /// The number of the rank's first cell among them.
  GlobalIndex first_cell() const { return cells_before; }

  /// The unknowns on the faces of all ranks, Dirichlet faces counted. Where a face hangs, the fine
  /// faces count and the coarse one does not.
  GlobalIndex n_face_unknowns() const;

  /// The unknowns within the cells of all ranks.
  GlobalIndex n_cell_unknowns() const;

  /// Whether the space of weak gradients holds the constant vectors on all cells. It does not at
  /// degree 0 on hexahedra that are far from parallelepipeds, where the error then stalls.
  /// Nor do polynomial gradients reproduce a linear function where faces are warped. Collective.
  bool is_consistent() const;

  /// False if the mesh is so coarse that cells were kept straighter than their curves, as they
  /// would have turned inside out.
  bool follows_curves() const { return is_true_to_curves; }

  /// @cond internal
  const internal::CellTable &table() const { return *cell_table; }
  const internal::Element &element() const { return *reference_element; }
  /// The simplices of the fans of polytopes, once they are needed.
  mutable std::shared_ptr<const WeakSpaceBase> fan_space;
  /// @endcond

protected:
  WeakSpaceBase(Problem problem, const Discretization &discretization, CellKind kind, int dim);
  /// With the cells and the element of `other`.
  WeakSpaceBase(const WeakSpaceBase &other, Problem problem);
  void set_table(internal::CellTable &&table, bool follows_curves = true);

private:
  Problem data;
  std::shared_ptr<const internal::Element> reference_element;
  std::shared_ptr<const internal::CellTable> cell_table;
  GlobalIndex global_cells = 0, cells_before = 0;
  GlobalIndex global_faces = 0;
  bool is_true_to_curves = true;
};

/// The weak space on a Triangulation of simplices or of hypercubes, serial or distributed.
/// Hypercubes may have hanging faces. A Domain may also hold polytopes.
template <int dim>
class WeakSpace : public WeakSpaceBase
{
public:
  /// Cells are straight, unless Discretization::geometry_degree is set: then they follow the
  /// Manifolds. The triangulation must outlive the space, unchanged. Collective.
  WeakSpace(const dealii::Triangulation<dim, dim> &triangulation, Problem problem,
            const Discretization &discretization = {});

  /// The same with the cells of a Mapping, which must leave the vertices where they are.
  WeakSpace(const dealii::Mapping<dim, dim> &mapping,
            const dealii::Triangulation<dim, dim> &triangulation, Problem problem,
            const Discretization &discretization = {});

  /// The same on a Domain, with cells that follow its curves. On polytopes, polynomial gradients
  /// take the place of RT.
  WeakSpace(const Domain<dim> &domain, Problem problem, const Discretization &discretization = {});
  /// The space of `other` with other coefficients, sources and boundary values, as each step of a
  /// nonlinear iteration needs. The regions, boundary parts, types of conditions and contacts must
  /// be the same. It shares the numbering, and so costs next to nothing.
  WeakSpace(const WeakSpace &other, Problem problem);

  ~WeakSpace() override;

  /// Holds all unknowns. The element is FESystem(FE_DGQ, FE_FaceQ) on hypercubes, and a scalar
  /// element of the same kind on simplices. The vectors of linear systems hold the free unknowns
  /// only, in the solver's own order and basis; dof_values() converts a solution.
  /// deal.II has no element with polynomial gradients, so with those this is an InputError.
  const dealii::DoFHandler<dim, dim> &dof_handler() const;

private:
  void build(const dealii::Triangulation<dim, dim> &triangulation,
             const dealii::Mapping<dim, dim> *mapping, const Domain<dim> *domain);

  std::shared_ptr<dealii::DoFHandler<dim, dim>> dofs;
};
} // namespace wgmg
