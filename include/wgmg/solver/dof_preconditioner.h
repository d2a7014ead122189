#pragma once

#include <wgmg/base/vector.h>
#include <wgmg/problem/problem.h>
#include <wgmg/solver/solver_settings.h>

#include <algorithm>
#include <memory>

namespace wgmg
{
/// The auxiliary space preconditioner for a weak Galerkin matrix that a deal.II program has
/// assembled itself, with FESystem(FE_DGQ(k), 1, FE_FaceQ(k), 1) and gradients in
/// FE_RaviartThomas(k). It works in the numbering of that program's DoFHandler.
///
/// It is T B T^T, where B is the SystemPreconditioner of the full system on the same mesh, and T
/// takes a weak function to its values at the support points. The rows of Dirichlet values and of
/// the fine side of hanging faces must hold only their diagonal entry, as AffineConstraints leaves
/// them. They are solved exactly.
template <int dim>
class DoFPreconditioner : public internal::Observable
{
public:
  /// `problem` gives the coefficient, the reaction and the types of the boundary conditions; its
  /// sources and boundary values play no part. `matrix` is any matrix of deal.II that has `el()`.
  /// The triangulation must outlive this, unchanged. Collective.
  template <typename MatrixType>
  DoFPreconditioner(const dealii::DoFHandler<dim, dim> &dofs, const MatrixType &matrix,
                    const Problem &problem, const SolverSettings &settings = {})
  {
    build(dofs, problem, settings, matrix.m(),
          [&](const auto row, const auto column) -> double { return matrix.el(row, column); });
  }

  /// For any vector of deal.II whose iterators run over the rank's own entries. Collective.
  template <typename VectorType>
  void vmult(VectorType &dst, const VectorType &src) const
  {
    own_values.assign(src.begin(), src.end());
    apply(own_values);
    std::copy(own_values.begin(), own_values.end(), dst.begin());
  }

  template <typename VectorType>
  void Tvmult(VectorType &dst, const VectorType &src) const
  {
    vmult(dst, src);
  }

private:
  using MatrixEntry =
      std::function<double(dealii::types::global_dof_index, dealii::types::global_dof_index)>;

  void build(const dealii::DoFHandler<dim, dim> &dofs, const Problem &problem,
             const SolverSettings &settings, std::size_t n_rows, const MatrixEntry &entry);
  void apply(std::vector<double> &values) const;

  struct Parts;
  std::shared_ptr<Parts> parts;
  mutable std::vector<double> own_values;
};
} // namespace wgmg
