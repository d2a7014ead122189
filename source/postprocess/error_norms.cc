#include <wgmg/base/errors.h>
#include <wgmg/postprocess/error_norms.h>

#include "base/packed.h"
#include "fe/cell_moments.h"
#include "postprocess/flux_values.h"

namespace wgmg
{
using namespace internal;

namespace
{
/// The exact solution and its gradient at the points of a batch.
class ExactValues
{
public:
  ExactValues(const WeakSpaceBase &space, const ExactSolution &exact)
      : quadrature(space.table(), space.element().norm_degree,
                   [&](const unsigned int region) {
                     return Watch{{{&material_of(space.problem(), region).coefficient,
                                    Watched::Role::coefficient},
                                   {&exact.value, Watched::Role::exact},
                                   {&exact.gradient, Watched::Role::exact}}};
                   }),
        exact(exact), dim(space.table().reference.dim)
  {
  }

  void reinit(const SubcellValues &batch)
  {
    values.resize(batch.size());
    gradients.assign(3 * batch.size(), 0.0);
    batch.points.evaluate(exact.value, values.data());
    if (exact.gradient)
      batch.points.evaluate(exact.gradient, gradients.data());
    else
      for (int d = 0; d < dim; ++d)
        differentiate(batch, d);
  }

  Vec3 gradient(const std::size_t q) const
  {
    return {gradients[q], gradients[values.size() + q], gradients[2 * values.size() + q]};
  }

  const CellQuadrature quadrature;
  std::vector<Batch> values;

private:
  /// By central differences whose step stays well inside the cell, as u may kink at its faces.
  void differentiate(const SubcellValues &batch, const int axis)
  {
    const std::size_t n = batch.size();
    Mat3 edges = batch.points.jacobian(0);
    for (int d = 0; d < dim && batch.subcells != nullptr; ++d)
      edges[d] = combine(batch.points.jacobian(0), batch.axes[d]);
    Batch steepest = 0.0;
    for (int d = 0; d < dim; ++d)
      steepest = max(steepest, abs(cofactors(edges)[d][axis]));
    const Batch *x = batch.points.coordinates() + axis * n;
    const Batch step = max(2e-5 * abs(determinant(edges)) / steepest, 1e-15 * abs(x[0]));

    Batch *slopes = &gradients[axis * n];
    shifted.assign(batch.points.coordinates(), batch.points.coordinates() + 3 * n);
    behind.resize(n);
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

const ExactSolution &checked(const ExactSolution &exact, const WeakSpaceBase &space)
{
  if (exact.value.n_components() != 1 ||
      (exact.gradient && int(exact.gradient.n_components()) != space.table().reference.dim))
    throw InputError("an exact solution needs one value, and one derivative for each axis.");
  return exact;
}

/// |Q_0 e|^2, from the moments of e on the cells that come as subcells, each followed by its
/// measure. On mapped cells they are means over the reference cell.
double projected_square(const WeakSpaceBase &space, Array<double> &moments)
{
  const std::size_t n = space.element().interior_size;
  const Field one = 1.0;
  const bool needs_masses = space.table().polytopes && space.element().degree > 1;
  Array<double> masses =
      needs_masses ? mass_matrices(space, [&](unsigned int) -> const Field & { return one; })
                   : Array<double>();
  double sum = 0;
  for (std::size_t cell = 0; cell < moments.size() / (n + 1); ++cell) {
    double *own = &moments[cell * (n + 1)];
    if (needs_masses) {
      cholesky(n, &masses[cell * packed_size(n)]);
      solve_lower(n, &masses[cell * packed_size(n)], own);
    }
    sum += std::inner_product(own, own + n, own, 0.0) * (needs_masses              ? 1
                                                         : space.table().polytopes ? 1 / own[n]
                                                                                   : own[n]);
  }
  return sum;
}

std::vector<double> squared_errors(const Flux &flux, const ExactSolution &solution)
{
  const WeakSpaceBase &space = flux.space();
  const CellTable &table = space.table();
  const std::size_t n = space.element().interior_size;
  ExactValues exact(space, checked(solution, space));
  CoefficientValues coefficient(space);
  ScalarValues reaction(table, of_materials(space.problem(), &Material::reaction));
  const bool with_reaction = has_reaction(space.problem());
  FunctionValues u(table, interior_of(flux.solution()));
  VectorValues g(space), sigma(space);
  std::vector<Batch> weighted, moments(n + 1);
  Array<double> subcell_moments;

  std::vector<double> sums(4, 0.0);
  exact.quadrature.run([&](const SubcellValues &values) {
    exact.reinit(values);
    coefficient.reinit(values.cells, values.points);
    u.reinit(values.cells, values.points);
    g.reinit(values.cells, flux.values().gradient, values.points);
    const bool parallel =
        values.subcells == nullptr && coefficient.is_scalar() && coefficient.is_constant();
    if (!parallel)
      sigma.reinit(values.cells, flux.values().flux, values.points);
    if (with_reaction)
      reaction.reinit(values.cells, values.points);

    std::array<Batch, 4> squares = {0.0, 0.0, 0.0, 0.0};
    weighted.resize(values.size());
    moments[n] = 0.0;
    for (std::size_t q = 0; q < values.size(); ++q) {
      const Batch weight = values.weight(q), error = exact.values[q] - u[q];
      const Mat3 &a = coefficient[q];
      const Vec3 difference = subtract(exact.gradient(q), g[q]);
      const Vec3 driven = parallel ? scaled(a[0][0], difference) : dots(a, difference);
      const Vec3 flux_error = parallel ? driven : add(sigma[q], dots(a, exact.gradient(q)));
      squares[0] += weight * error * error;
      squares[2] +=
          weight * (dot(driven, difference) + (with_reaction ? reaction[q] * error * error : 0.0));
      squares[3] += weight * dot(flux_error, flux_error);
      weighted[q] = values.mean_weight(q) * error;
      moments[n] += weight;
    }

    u.basis.apply_transposed(weighted.data(), moments.data());
    if (values.subcells != nullptr) {
      subcell_moments.resize(table.n_cells * (n + 1), 0.0);
      add_to_cells(values.cells, moments.data(), n + 1, subcell_moments.data());
    } else {
      u.basis.apply(moments.data(), weighted.data());
      for (std::size_t q = 0; q < values.size(); ++q)
        squares[1] += values.weight(q) * weighted[q] * weighted[q];
    }
    for (std::size_t k = 0; k < sums.size(); ++k)
      sums[k] += reduce(squares[k]);
  });
  sums[1] += projected_square(space, subcell_moments);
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
    ExactValues given(space, checked(exact, space));
    given.quadrature.run([&](const SubcellValues &values) { given.reinit(values); });
  });
}
} // namespace wgmg
