#pragma once

#include <wgmg/problem/problem.h>

#include <deal.II/base/function.h>
#include <deal.II/lac/vector.h>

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
} // namespace internal

/// The field with the components of a deal.II function, which must define `value()`, or
/// `vector_value()` if it has several.
template <int dim>
Field make_field(const std::shared_ptr<const dealii::Function<dim>> &function)
{
  const unsigned int n = function->n_components;
  if (n == 1)
    return internal::pointwise_field<dim>(
        1, [function](const dealii::Point<dim> &point, const auto &set) {
          set(0, function->value(point));
        });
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
  return {make_field<dim>(function),
          internal::pointwise_field<dim>(
              dim, [function](const dealii::Point<dim> &point, const auto &set) {
                const dealii::Tensor<1, dim> gradient = function->gradient(point);
                for (int d = 0; d < dim; ++d)
                  set(d, gradient[d]);
              })};
}
} // namespace wgmg
