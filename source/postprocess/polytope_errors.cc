#include "postprocess/polytope_errors.h"

#include "fe/cell_moments.h"
#include "fe/polytope/polynomial_gradient.h"
#include "postprocess/flux_values.h"

namespace wgmg::internal
{
namespace
{
/// Sums e_b and the norms on the sides. As on mapped cells, the exact solution is taken just
/// inside.
class PolytopeSideErrors
{
public:
  PolytopeSideErrors(const Flux &flux, const ExactSolution &exact, DiscreteErrors &sums)
      : errors(flux.values().outflows.size(), 0.0),
        areas(flux.space().table().cell_faces.size(), 0.0), flux(flux), exact(exact),
        table(flux.space().table()), n(flux.space().element().face_size), sums(sums),
        coefficient(flux.space()), u_b(n)
  {
  }

  void add(const SideValues &values)
  {
    const Index cell = values.cells.cells[0];
    const std::size_t side = table.first_side(cell) + values.side, n_points = values.size();
    constexpr double depth = 1e-8; // the root of the rounding error
    if (!inside)
      inside.emplace(values.rule.points);
    const Vec3 origin = gathered([&](const unsigned int l) {
      const Subcell &own = values.subcells[l < values.cells.n ? l : 0];
      return shifted(own.origin, own.normal,
                     -depth * std::pow(table.frames[cell].measure, 1.0 / table.reference.dim) /
                         distance(own.normal, {}));
    });
    inside->reinit(table.reference.dim, origin, values.axes);
    u.resize(n_points);
    gradients.resize(3 * n_points, 0.0);
    inside->evaluate(exact.value, u.data());
    inside->evaluate(exact.gradient, gradients.data());
    coefficient.reinit(values.cells, *inside);
    read_side(flux.solution(), cell, values.side, u_b.data());

    const double *moments = &flux.values().outflows[side * n];
    std::vector<Batch> projection(n, 0.0);
    Batch area = 0.0, flux_square = 0.0;
    for (std::size_t q = 0; q < n_points; ++q) {
      const Vec3 gradient = {gradients[q], gradients[n_points + q], gradients[2 * n_points + q]},
                 normal = values.normal(q);
      const Batch *basis = values.basis(q);
      const Batch error = u[q] +
                          dot(gradient, subtract(values.points.position(q), inside->position(q))) -
                          std::inner_product(u_b.begin(), u_b.end(), basis, Batch(0.0));
      for (std::size_t a = 0; a < n; ++a)
        projection[a] += values.mean_weight(q) * error * basis[a];
      const Batch defect = std::inner_product(moments, moments + n, basis,
                                              dot(dots(coefficient[q], gradient), normal));
      flux_square += values.mean_weight(q) * defect * defect / dot(normal, normal);
      area += values.weight(q);
    }
    for (std::size_t a = 0; a < n; ++a)
      errors[side * n + a] += reduce(projection[a]);
    areas[side] += reduce(area);
    sums.normal_flux += table.frames[cell].measure * reduce(flux_square);
  }

  Array<double> errors, areas;

private:
  const Flux &flux;
  const ExactSolution &exact;
  const CellTable &table;
  const std::size_t n;
  DiscreteErrors &sums;
  std::optional<MappedPoints> inside;
  CoefficientValues coefficient;
  std::vector<Batch> u, gradients;
  std::vector<double> u_b;
};

void add_interior_errors(const Flux &flux, const ExactSolution &exact, DiscreteErrors &sums)
{
  FunctionValues u(flux.space().table(), interior_of(flux.solution()));
  std::vector<Batch> given;
  CellQuadrature(flux.space().table(), flux.space().element().norm_degree)
      .run([&](const SubcellValues &values) {
        given.resize(values.size());
        values.points.evaluate(exact.value, given.data());
        u.reinit(values.cells, values.points);
        for (std::size_t q = 0; q < values.size(); ++q) {
          sums.mean += reduce(values.weight(q) * (given[q] - u[q]));
          sums.maximum = std::max(sums.maximum, hmax(abs(given[q] - u[q])));
        }
      });
}
} // namespace

DiscreteErrors discrete_errors_on_polytopes(const Flux &flux, const ExactSolution &exact,
                                            Array<double> &interior_errors)
{
  const WeakSpaceBase &space = flux.space();
  const CellTable &table = space.table();
  const Element &element = space.element();
  const std::size_t n = element.face_size, n0 = element.interior_size;
  DiscreteErrors sums;
  add_interior_errors(flux, exact, sums);
  interior_errors = project_onto_cells(
      space, [&](unsigned int) -> const Field & { return exact.value; }, element.norm_degree);
  std::transform(interior_errors.begin(), interior_errors.end(),
                 flux.solution().values().cells.begin(), interior_errors.begin(), std::minus<>());

  PolytopeSideErrors sides(flux, exact, sums);
  const SideQuadrature quadrature(table, element, element.norm_degree);
  quadrature.run_on_all([&](const SideValues &values) { sides.add(values); });
  quadrature.run(table.boundary, {}, [&](const SideValues &values) {
    const BoundaryCondition &condition = condition_of(space.problem(), values.part);
    const double *own = &sides.errors[(table.first_side(values.cells.cells[0]) + values.side) * n];
    const std::vector<Batch> alpha = condition.type == BoundaryType::robin
                                         ? values.evaluate(condition.robin_coefficient)
                                         : std::vector<Batch>();
    for (std::size_t q = 0; q < alpha.size(); ++q) {
      const Batch error = std::inner_product(own, own + n, values.basis(q), Batch(0.0));
      sums.energy += reduce(values.weight(q) * alpha[q] * error * error);
    }
  });

  PolynomialGradient weak(space);
  std::vector<double> e, gradient(element.gradient_size), sigma(gradient), outflows;
  for (Index cell = 0; cell < table.n_cells; ++cell) {
    const std::size_t first = table.first_side(cell), last = table.first_side(cell + 1);
    e.assign(&sides.errors[first * n], sides.errors.data() + last * n);
    const double diameter = table.diameter(cell);
    for (std::size_t i = 0; i < e.size(); ++i)
      sums.face_l2 += diameter * sides.areas[first + i / n] * e[i] * e[i];
    outflows.resize(e.size());
    e.insert(e.end(), &interior_errors[cell * n0], &interior_errors[cell * n0] + n0);
    weak.reinit(cell);
    sums.energy += weak.apply(e.data(), gradient.data(), sigma.data(), outflows.data());
  }
  return sums;
}
} // namespace wgmg::internal
