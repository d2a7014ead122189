#include <wgmg/base/errors.h>
#include <wgmg/postprocess/error_norms.h>

#include "fe/material_values.h"
#include "postprocess/flux_values.h"

namespace wgmg
{
using namespace internal;

namespace
{
/// The exact solution, its gradient and the coefficient at the quadrature points of a batch.
class ExactValues
{
public:
  ExactValues(const WeakSpaceBase &space, const ExactSolution &exact)
      : rule(space.table().reference, space.element().norm_degree), geometry(space.table()),
        points(rule.points), coefficient(space), values(rule.size()), exact(exact),
        dim(space.table().reference.dim), gradients(3 * rule.size(), 0.0), shifted(3 * rule.size()),
        behind(rule.size())
  {
    if (exact.value.n_components() != 1 ||
        (exact.gradient && int(exact.gradient.n_components()) != dim))
      throw InputError("an exact solution needs one value, and one derivative for each axis.");
  }

  void reinit(const CellBatch &batch)
  {
    geometry.reinit(batch);
    points.reinit(geometry);
    coefficient.reinit(batch, points);
    points.evaluate(exact.value, values.data());
    if (exact.gradient)
      points.evaluate(exact.gradient, gradients.data());
    else
      for (int d = 0; d < dim; ++d)
        differentiate(d);
  }

  Vec3 gradient(const std::size_t q) const
  {
    return {gradients[q], gradients[rule.size() + q], gradients[2 * rule.size() + q]};
  }

  const Quadrature rule;
  CellGeometry geometry;
  MappedPoints points;
  CoefficientValues coefficient;
  std::vector<Batch> values;

private:
  /// By central differences whose step stays well inside the cell, as u may kink at its faces.
  void differentiate(const int axis)
  {
    const std::size_t n = rule.size();
    Batch steepest = 0.0;
    for (int d = 0; d < dim; ++d)
      steepest = max(steepest, abs(cofactors(points.jacobian(0))[d][axis]));
    const Batch *x = points.coordinates() + axis * n;
    const Batch step =
        max(2e-5 * abs(determinant(points.jacobian(0))) / steepest, 1e-15 * abs(x[0]));

    Batch *slopes = &gradients[axis * n];
    std::copy_n(points.coordinates(), 3 * n, shifted.begin());
    for (const double sign : {-1.0, 1.0}) {
      for (std::size_t q = 0; q < n; ++q)
        shifted[axis * n + q] = x[q] + sign * step;
      exact.value.evaluate(dim, n * lanes, numbers(shifted.data()),
                           numbers(sign < 0 ? behind.data() : slopes));
    }
    for (std::size_t q = 0; q < n; ++q)
      slopes[q] = (slopes[q] - behind[q]) / ((x[q] + step) - (x[q] - step));
  }

  const ExactSolution &exact;
  const int dim;
  std::vector<Batch> gradients, shifted, behind;
};

std::vector<double> squared_errors(const Flux &flux, const ExactSolution &solution)
{
  const Element &element = flux.space().element();
  const Index n_cells = flux.space().table().n_cells;
  ExactValues exact(flux.space(), solution);
  const Quadrature &rule = exact.rule;
  InteriorValues u(flux.solution(), rule.points);
  VectorValues g(element, rule.points), sigma(element, rule.points);
  const Table projection(element.cell_basis.projection(rule));
  const Table basis(element.cell_basis.values(rule.points));
  std::vector<Batch> error(rule.size()), moments(element.interior_size), projected(rule.size());

  std::vector<double> sums(4, 0.0);
  for (Index first = 0; first < n_cells; first += lanes) {
    const CellBatch batch = consecutive_cells(first, n_cells);
    exact.reinit(batch);
    u.reinit(batch);
    g.reinit(batch, flux.values().gradient, exact.points);
    const bool parallel = exact.coefficient.is_scalar() && exact.coefficient.is_constant();
    if (!parallel)
      sigma.reinit(batch, flux.values().flux, exact.points);
    for (std::size_t q = 0; q < rule.size(); ++q)
      error[q] = exact.values[q] - u[q];
    projection.apply(error.data(), moments.data());
    basis.apply(moments.data(), projected.data());

    std::array<Batch, 4> squares = {0.0, 0.0, 0.0, 0.0};
    for (std::size_t q = 0; q < rule.size(); ++q) {
      const Batch weight = rule.weights[q] * exact.points.measure(q);
      const Mat3 &a = exact.coefficient[q];
      const Vec3 difference = subtract(exact.gradient(q), g[q]);
      const Vec3 weighted = parallel ? scaled(a[0][0], difference) : dots(a, difference);
      const Vec3 flux_error = parallel ? weighted : add(sigma[q], dots(a, exact.gradient(q)));
      squares[0] += weight * error[q] * error[q];
      squares[1] += weight * projected[q] * projected[q];
      squares[2] += weight * dot(weighted, difference);
      squares[3] += weight * dot(flux_error, flux_error);
    }
    for (std::size_t k = 0; k < sums.size(); ++k)
      sums[k] += sum_of_lanes(squares[k], batch.n);
  }
  return sums;
}
} // namespace

ErrorNorms error_norms(const Flux &flux, const ExactSolution &exact)
{
  const Communicator &comm = flux.space().table().communicator();
  std::vector<double> sums;
  comm.together([&] { sums = squared_errors(flux, exact); });
  comm.sum(sums);
  return {std::sqrt(sums[0]), std::sqrt(sums[1]), std::sqrt(sums[2]), std::sqrt(sums[3])};
}

void check_exact_solution(const WeakSpaceBase &space, const ExactSolution &exact)
{
  space.table().communicator().together([&] {
    ExactValues values(space, exact);
    for (Index first = 0; first < space.table().n_cells; first += lanes)
      values.reinit(consecutive_cells(first, space.table().n_cells));
  });
}
} // namespace wgmg
