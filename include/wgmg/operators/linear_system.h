#pragma once

#include <wgmg/fe/solution.h>
#include <wgmg/operators/full_operator.h>
#include <wgmg/operators/system_kind.h>

namespace wgmg
{
namespace internal
{
struct RightHandSide;
}

/// The linear system of a weak space's problem: its matrix, its right-hand side, and the way from
/// a vector of its unknowns back to a weak function.
class LinearSystem
{
public:
  /// The space must outlive the system. Bad data is an InputError. Collective.
  explicit LinearSystem(const WeakSpaceBase &space, SystemKind kind = SystemKind::reduced);

  /// The system with the matrix of `other`, and so with its preconditioners, but with the sources
  /// and boundary values of `data`. That must have the regions and boundary parts of the space's
  /// problem; its coefficients and types of conditions are not read. Collective.
  LinearSystem(const LinearSystem &other, Problem data);

  SystemKind kind() const { return full ? SystemKind::full : SystemKind::reduced; }
  const SystemMatrix &matrix() const;
  const Vector &rhs() const { return right_hand_side; }

  /// The reduced matrix, which smoothers and auxiliary spaces are built from for either kind.
  const ReducedOperator &reduced_matrix() const { return *reduced; }

  /// The full matrix, or null for a reduced system.
  const FullOperator *full_matrix() const { return full.get(); }

  /// The unknowns of all ranks, with those of the Dirichlet faces, which vectors leave out.
  GlobalIndex n_unknowns() const;

  /// Gives a vector the size and distribution of rhs(), and zeros.
  void initialize_dof_vector(Vector &vector) const;

  /// Removes the part of a vector that lies in the null space of the matrix, if it has one.
  void remove_kernel(Vector &vector) const;

  /// The weak function whose free unknowns are `x`. In a pure Neumann problem it is shifted so that
  /// the mean of u_0 is zero. Collective.
  Solution solution(const Vector &x) const;

  /// The same with SolveReport::remainder, which keeps the digits of the flux where u is large and
  /// nearly flat. That may be empty.
  Solution solution(const Vector &x, const std::vector<double> &remainder) const;

  /// The free unknowns of a weak function on the same cells, such as the guess for solve_from().
  Vector unknowns_of(const Solution &function) const;

  /// What a pure Neumann problem took from its source to balance it, as a share of all its data.
  double removed_source() const { return removed; }

  /// Whether nothing flows: there is no source or inflow, and each piece of the mesh has one
  /// Dirichlet value. If so, `x` becomes that exact solution. Collective.
  bool solve_if_constant(Vector &x) const;

  /// @cond internal
  /// The residual of the reduced system for the face values at the front of `x`. Unlike b - Ax, it
  /// is made of differences of u, and so is as accurate as the fluxes. Collective.
  void face_residual(const Vector &x, Vector &residual) const;

  /// All that enters or leaves the domain at these face values, in size. Collective.
  double total_flow(const Vector &x) const;
  /// @endcond

private:
  void assemble_rhs();
  std::shared_ptr<internal::SolutionValues> face_values(const Vector &x) const;

  std::shared_ptr<const ReducedOperator> reduced;
  std::shared_ptr<const FullOperator> full;
  std::shared_ptr<const Problem> problem;
  std::shared_ptr<internal::RightHandSide> data_terms;
  Vector right_hand_side;
  double removed = 0;
  bool has_only_dirichlet_data = false;
};
} // namespace wgmg
