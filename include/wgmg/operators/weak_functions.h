#pragma once

#include <wgmg/fe/solution.h>
#include <wgmg/problem/function_field.h>

#include <deal.II/base/types.h>

// Weak functions as data. A Solution from one of these calls need not solve a problem. Norms,
// products, point values and pictures hold for it all the same, but the guaranteed bound does not.

namespace wgmg
{
namespace internal
{
/// `field`, whose Evaluator reads u_0 after the coordinates.
Field with_argument(Field field, const Solution &function);

template <int dim>
Solution read_dof_values(const WeakSpace<dim> &space, const dealii::DoFHandler<dim, dim> &dofs,
                         std::size_t vector_size,
                         const std::function<double(dealii::types::global_dof_index)> &value);
} // namespace internal

/// Q_h u = {Q_0 u, Q_b u}: the L2 projections of a scalar field onto the polynomials of each cell
/// and each face. The Dirichlet faces get it too, in place of their boundary values. Collective.
Solution project(const WeakSpaceBase &space, const Field &field);

/// u_0 as a source, a coefficient or a reaction for any space on the same mesh. Both spaces must
/// have polynomial gradients, or neither. The field copies u_0, and may outlive the function's
/// space.
Field make_field(const Solution &function);

/// The same for `callable(point, u_0)`, which may return a number, a vector or a matrix.
template <int dim, typename Callable>
Field make_field(const Solution &function, Callable callable)
{
  using Tensor = decltype(internal::as_tensor(callable(dealii::Point<dim>(), 0.0)));
  static_assert(Tensor::rank == 0 || (Tensor::rank <= 2 && Tensor::dimension == dim),
                "A field is a number, a vector or a matrix in the dimension of its points.");
  const auto evaluate = [callable = std::move(callable)](const std::size_t n, const double *inputs,
                                                         double *values) {
    for (std::size_t i = 0; i < n; ++i) {
      dealii::Point<dim> point;
      for (int d = 0; d < dim; ++d)
        point[d] = inputs[d * n + i];
      const Tensor value = internal::as_tensor(callable(point, inputs[3 * n + i]));
      if constexpr (Tensor::rank == 0)
        values[i] = value;
      else
        for (unsigned int c = 0; c < Tensor::n_independent_components; ++c)
          values[c * n + i] = value[Tensor::unrolled_to_component_indices(c)];
    }
  };
  return internal::with_argument(Field(Tensor::n_independent_components, evaluate), function);
}

/// Linear combinations of functions with the same mesh, element and Dirichlet faces. The result
/// belongs to the space of `u`. Sums and differences are collective.
Solution operator+(const Solution &u, const Solution &v);
Solution operator-(const Solution &u, const Solution &v);
Solution operator*(double factor, const Solution &u);

/// The same function in another space with the same mesh, element and Dirichlet faces, so that it
/// can outlive its own. Its Flux then has the coefficient of `space`. Collective.
Solution in_space(const WeakSpaceBase &space, const Solution &function);

/// The inverse of dof_values(), for a vector of any DoFHandler with the triangulation and the
/// element of `space.dof_handler()`. The vector needs no ghost values. Where a face hangs, the
/// values of the fine faces count. Collective.
template <int dim, typename VectorType>
Solution from_dof_values(const WeakSpace<dim> &space, const dealii::DoFHandler<dim, dim> &dofs,
                         const VectorType &values)
{
  return internal::read_dof_values<dim>(
      space, dofs, values.size(),
      [&](const dealii::types::global_dof_index i) -> double { return values(i); });
}

/// The same for a vector of `space.dof_handler()` itself.
template <int dim, typename VectorType>
Solution from_dof_values(const WeakSpace<dim> &space, const VectorType &values)
{
  return from_dof_values(space, space.dof_handler(), values);
}
} // namespace wgmg
