#pragma once

#include <wgmg/problem/problem.h>

#include <deal.II/base/function.h>
#include <deal.II/base/symmetric_tensor.h>
#include <deal.II/base/tensor_function.h>
#include <deal.II/lac/vector.h>

#include <type_traits>

namespace wgmg
{
namespace internal
{
/// A field from `evaluate(point, set)`, which calls `set(component, value)`.
template <int dim, typename Evaluate>
Field pointwise_field(const unsigned int n_components, Evaluate evaluate)
{
  return Field(n_components, [=](const std::size_t n, const double *coordinates, double *values) {
    for (std::size_t i = 0; i < n; ++i) {
      dealii::Point<dim> point;
      for (int d = 0; d < dim; ++d)
        point[d] = coordinates[d * n + i];
      evaluate(point, [&](const unsigned int c, const double value) { values[c * n + i] = value; });
    }
  });
}

/// A number as a tensor of rank 0, and any tensor with all its entries.
inline dealii::Tensor<0, 1> as_tensor(const double value)
{
  return value;
}

template <int rank, int dim>
dealii::Tensor<rank, dim> as_tensor(const dealii::Tensor<rank, dim> &value)
{
  return value;
}

template <int dim>
dealii::Tensor<2, dim> as_tensor(const dealii::SymmetricTensor<2, dim> &value)
{
  return value;
}
} // namespace internal

/// The field of a lambda or other callable that takes a `dealii::Point<dim>`. It may return a
/// number, a `Tensor<1, dim>`, or a `Tensor<2, dim>` or `SymmetricTensor<2, dim>`, whose rows then
/// follow each other. The callable is copied.
template <int dim, typename Callable,
          typename Value = std::invoke_result_t<const Callable &, const dealii::Point<dim> &>>
Field make_field(Callable callable)
{
  using Tensor = decltype(internal::as_tensor(std::declval<Value>()));
  static_assert(Tensor::rank == 0 || (Tensor::rank <= 2 && Tensor::dimension == dim),
                "A field is a number, a vector or a matrix in the dimension of its points.");
  return internal::pointwise_field<dim>(
      Tensor::n_independent_components,
      [callable = std::move(callable)](const dealii::Point<dim> &point, const auto &set) {
        const Tensor value = internal::as_tensor(callable(point));
        if constexpr (Tensor::rank == 0)
          set(0, value);
        else
          for (unsigned int c = 0; c < Tensor::n_independent_components; ++c)
            set(c, value[Tensor::unrolled_to_component_indices(c)]);
      });
}

/// The field of a deal.II function whose values are matrices, such as a coefficient.
template <int dim>
Field make_field(const std::shared_ptr<const dealii::TensorFunction<2, dim>> &function)
{
  return make_field<dim>(
      [function](const dealii::Point<dim> &point) { return function->value(point); });
}

/// The field with the components of a deal.II function, which must define `value()`, or
/// `vector_value()` if it has several.
template <int dim>
Field make_field(const std::shared_ptr<const dealii::Function<dim>> &function)
{
  const unsigned int n = function->n_components;
  if (n == 1)
    return make_field<dim>(
        [function](const dealii::Point<dim> &point) { return function->value(point); });
  return internal::pointwise_field<dim>(
      n, [function, n, values = std::make_shared<dealii::Vector<double>>(n)](
             const dealii::Point<dim> &point, const auto &set) {
        function->vector_value(point, *values);
        for (unsigned int c = 0; c < n; ++c)
          set(c, (*values)[c]);
      });
}

/// The exact solution of a scalar deal.II function that defines `value()` and `gradient()`.
template <int dim>
ExactSolution make_exact_solution(const std::shared_ptr<const dealii::Function<dim>> &function)
{
  return {make_field<dim>(function), make_field<dim>([function](const dealii::Point<dim> &point) {
            return function->gradient(point);
          })};
}
} // namespace wgmg
