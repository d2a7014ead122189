#include "base/packed.h"
#include "fe/boundary_values.h"
#include "fe/cell_moments.h"
#include "fe/weak_gradient.h"
#include "postprocess/continuous/continuous_values.h"
#include "postprocess/flux_values.h"
#include "postprocess/polytope_errors.h"
#include <cmath>
#include <wgmg/base/errors.h>
#include <wgmg/postprocess/discrete_errors.h>

namespace wgmg
{
using namespace internal;

namespace
{
/// The errors on one side of a batch of cells.
///
/// The coefficient and grad u may jump at a face, and at a wall u does too. So they are evaluated
/// just inside the cell, and u is carried to the face along its gradient.
class SideErrors
{
public:
  SideErrors(const Flux &flux, const ExactSolution &exact, const Quadrature &rule,
             const unsigned int side)
      : flux(flux), exact(exact), element(flux.space().element()), rule(rule), side(side),
        on_face(element.cell.on_face(side, rule.points)),
        inside(moved_inside(on_face.reference_points())), coefficient(flux.space()),
        sigma(flux.space()), projection(element.face_basis.projection(rule)),
        basis(element.face_basis.values(rule.points)), values(rule.size()),
        gradients(3 * rule.size(), 0.0), u_b(element.face_size)
  {
  }

  /// Writes the coefficients of e_b, and computes the members below.
  void reinit(const CellBatch &batch, const CellGeometry &geometry, Batch *e_b)
  {
    const std::size_t n = rule.size();
    on_face.reinit(geometry);
    inside.reinit(geometry);
    coefficient.reinit(batch, inside);
    sigma.reinit(batch, flux.values().flux, inside);
    inside.evaluate(exact.value, values.data());
    inside.evaluate(exact.gradient, gradients.data());
    for (std::size_t k = 0; k < 3 * n; k += n)
      for (std::size_t q = 0; q < n; ++q)
        values[q] +=
            gradients[k + q] * (on_face.coordinates()[k + q] - inside.coordinates()[k + q]);
    projection.apply(values.data(), e_b);
    read_side(flux.solution(), batch, side, u_b.data());
    for (std::size_t i = 0; i < u_b.size(); ++i)
      e_b[i] -= u_b[i];
    basis.apply(e_b, values.data());

    Batch area = 0.0;
    square = mean_flux_square = 0.0;
    for (std::size_t q = 0; q < n; ++q) {
      const Vec3 normal = on_face.normal(q, element.cell, side);
      const Vec3 gradient = {gradients[q], gradients[n + q], gradients[2 * n + q]};
      const Batch length = sqrt(dot(normal, normal)), weight = rule.weights[q] * length;
      const Batch defect = dot(add(sigma[q], dots(coefficient[q], gradient)), normal) / length;
      area += weight;
      square += weight * values[q] * values[q];
      mean_flux_square += weight * defect * defect;
    }
    mean_flux_square /= area;
  }

  const Batch &error(const std::size_t q) const { return values[q]; }

  Batch square = 0.0;           ///< |e_b|^2
  Batch mean_flux_square = 0.0; ///< |(sigma + A grad u).n|^2 / |f|

private:
  std::vector<Position> moved_inside(std::vector<Position> points) const
  {
    constexpr double depth = 1e-8; // the root of the rounding error
    for (Position &point : points)
      point = shifted(point, difference(element.cell.centre(), point), depth);
    return points;
  }

  const Flux &flux;
  const ExactSolution &exact;
  const Element &element;
  const Quadrature &rule;
  const unsigned int side;
  MappedPoints on_face, inside;
  CoefficientValues coefficient;
  VectorValues sigma;
  const Table projection, basis;
  std::vector<Batch> values, gradients, u_b;
};

/// Sums the squares of the norms over a rank's cells.
class DiscreteErrorSums
{
public:
  DiscreteErrorSums(const Flux &flux, const ExactSolution &exact)
      : exact(exact), space(flux.space()), element(space.element()),
        rule(element.cell, element.norm_degree),
        face_rule(element.cell.face(), element.norm_degree), weak(space), points(rule.points),
        u(space.table(), interior_of(flux.solution())),
        projection(element.cell_basis.projection(rule)), values(rule.size()), e(element.size()),
        gradient(element.gradient_size), sigma(gradient), moments(gradient)
  {
    interior_errors.resize(has_reaction(space.problem()) ? flux.solution().values().cells.size()
                                                         : 0);
    sides.reserve(element.n_faces);
    for (unsigned int side = 0; side < element.n_faces; ++side)
      sides.emplace_back(flux, exact, face_rule, side);
  }

  void add_cells(const CellBatch &batch)
  {
    weak.reinit(batch);
    const Batch volume = add_interior(batch), diameter = weak.geometry.diameter();
    for (unsigned int side = 0; side < element.n_faces; ++side) {
      sides[side].reinit(batch, weak.geometry, &e[side * element.face_size]);
      sums.face_l2 += sum_of_lanes(diameter * sides[side].square, batch.n);
      sums.normal_flux += sum_of_lanes(volume * sides[side].mean_flux_square, batch.n);
    }

    // As in energy_product(), a_h(e, e) = -sigma^T D e with the flux of e.
    for (std::size_t i = 0; i <= element.boundary_size; i += element.face_size)
      e[i] -= e[element.boundary_size];
    weak.factor_mass_matrix();
    weak.gradient(e.data(), gradient.data());
    weak.flux(gradient.data(), sigma.data());
    element.moments.apply(e.data(), moments.data());
    for (std::size_t i = 0; i < moments.size(); ++i)
      sums.energy -= sum_of_lanes(sigma[i] * moments[i], batch.n);
  }

  void add_robin_faces()
  {
    BoundaryValues boundary(space.table(), element.norm_degree);
    for_each_boundary_batch(space.table(), [&](const CellBatch &batch, const unsigned int side,
                                               const unsigned int part) {
      const BoundaryCondition &condition = condition_of(space.problem(), part);
      if (condition.type != BoundaryType::robin)
        return;
      boundary.reinit(batch, side);
      sides[side].reinit(batch, boundary.geometry, e.data());
      const std::vector<Batch> alpha = boundary.evaluate(condition.robin_coefficient);
      for (std::size_t q = 0; q < alpha.size(); ++q)
        sums.energy += sum_of_lanes(
            boundary.weight(q) * alpha[q] * sides[side].error(q) * sides[side].error(q), batch.n);
    });
  }

  DiscreteErrors sums;
  Array<double> interior_errors; ///< kept only with a reaction

private:
  /// Sets e_0, and returns the cells' volumes.
  Batch add_interior(const CellBatch &batch)
  {
    points.reinit(weak.geometry);
    points.evaluate(exact.value, values.data());
    u.reinit(batch, points);
    Batch volume = 0.0, integral = 0.0, largest = 0.0;
    for (std::size_t q = 0; q < rule.size(); ++q) {
      values[q] -= u[q];
      volume += rule.weights[q] * points.measure(q);
      integral += rule.weights[q] * points.measure(q) * values[q];
      largest = max(largest, abs(values[q]));
    }
    projection.apply(values.data(), &e[element.boundary_size]);
    if (!interior_errors.empty())
      store_cells(batch, &e[element.boundary_size], element.interior_size, interior_errors.data());
    sums.mean += sum_of_lanes(integral, batch.n);
    sums.maximum = std::max(sums.maximum, hmax(largest));
    return volume;
  }

  const ExactSolution &exact;
  const WeakSpaceBase &space;
  const Element &element;
  const Quadrature rule, face_rule;
  WeakGradient weak;
  MappedPoints points;
  FunctionValues u;
  const Table projection;
  std::vector<SideErrors> sides;
  std::vector<Batch> values, e, gradient, sigma, moments;
};
} // namespace

DiscreteErrors discrete_errors(const Flux &flux, const ExactSolution &exact)
{
  const CellTable &table = flux.space().table();
  if (exact.value.n_components() != 1 || int(exact.gradient.n_components()) != table.reference.dim)
    throw InputError(
        "these norms need an exact solution with one value, and one derivative for each axis.");
  const Communicator &comm = table.communicator();
  const std::size_t n = flux.space().element().interior_size;
  DiscreteErrors sums;
  try {
    comm.together([&] {
      Array<double> e;
      if (table.polytopes)
        sums = discrete_errors_on_polytopes(flux, exact, e);
      else {
        DiscreteErrorSums own(flux, exact);
        for (Index first = 0; first < table.n_cells; first += lanes)
          own.add_cells(consecutive_cells(first, table.n_cells));
        own.add_robin_faces();
        sums = own.sums;
        e = std::move(own.interior_errors);
      }
      if (!has_reaction(flux.space().problem()))
        return;
      const Array<double> masses =
          mass_matrices(flux.space(), of_materials(flux.space().problem(), &Material::reaction));
      std::vector<double> product(n);
      for (Index cell = 0; cell < table.n_cells; ++cell) {
        multiply_packed(n, &masses[cell * packed_size(n)], &e[cell * n], product.data());
        sums.energy += std::inner_product(product.begin(), product.end(), &e[cell * n], 0.0);
      }
    });
  } catch (const InputError &) {
    return {NAN, NAN, NAN, NAN, NAN};
  }

  const Array<double> unit = unit_moments(flux.space());
  double measure = 0;
  for (std::size_t i = 0; i < unit.size(); i += n)
    measure += unit[i];
  const auto root = [&](const double square) { return std::sqrt(std::abs(comm.sum(square))); };
  return {root(sums.energy), root(sums.face_l2), root(sums.normal_flux), comm.max(sums.maximum),
          comm.sum(sums.mean) / comm.sum(measure)};
}

double continuous_l2_error(const Flux &flux, const ContinuousSolution &continuous,
                           const ExactSolution &exact)
{
  const CellTable &table = continuous.values().table;
  const unsigned int degree =
      std::max(flux.space().element().norm_degree, 2 * continuous.values().element.degree + 2);
  NodalValues s(continuous.values(), false);
  std::vector<Batch> u;
  double sum = 0;
  table.communicator().together([&] {
    CellQuadrature(table, degree, [&](unsigned int) {
      return Watch{{{&exact.value, Watched::Role::exact}}};
    }).run([&](const SubcellValues &values) {
      u.resize(values.size());
      values.points.evaluate(exact.value, u.data());
      s.reinit(values.cells, values.points);
      for (std::size_t q = 0; q < values.size(); ++q)
        sum += reduce(values.weight(q) * (u[q] - s[q]) * (u[q] - s[q]));
    });
  });
  return std::sqrt(table.communicator().sum(sum));
}

double largest_diameter(const WeakSpaceBase &space)
{
  // No cell is longer than the diagonal of its box, which settles most of them at once.
  const CellTable &table = space.table();
  double largest = 0;
  for (Index cell = 0; cell < table.n_cells; ++cell)
    if (const Box box = table.bounding_box(cell);
        distance(box.lower, box.upper) > (1 + 1e-12) * largest)
      largest = std::max(largest, table.diameter(cell));
  return table.communicator().max(largest);
}
} // namespace wgmg
