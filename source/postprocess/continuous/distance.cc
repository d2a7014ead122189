#include "postprocess/continuous/distance.h"

#include "base/packed.h"
#include "fe/boundary_values.h"
#include "fe/material_values.h"
#include "postprocess/flux_values.h"

namespace wgmg::internal
{
namespace
{
/// J^T (g - G), the reference gradient that a continuous function should have. Where the rule
/// misses the coefficient, so may g, and the flux over the true mean takes its place.
class Target
{
public:
  Target(const Flux &flux, const std::vector<Position> &reference_points,
         const CoefficientMeans &hidden)
      : geometry(flux.space().table()), points(reference_points), values(3 * points.size()),
        shift(broadcast(flux.solution().values().problem->mean_gradient)), flux(flux),
        hidden(hidden), g(flux.space()), sigma(flux.space())
  {
  }

  void reinit(const CellBatch &batch)
  {
    geometry.reinit(batch);
    points.reinit(geometry);
    g.reinit(batch, flux.values().gradient, points);
    is_hidden = Batch([&](auto l) { return double(hidden.count(batch.cells[l])); }) > 0.0;
    Mat3 back = {};
    if (any_of(is_hidden)) {
      for (unsigned int e = 0; e < 9; ++e)
        mean[e / 3][e % 3] = Batch([&](auto l) {
          return is_hidden[l] ? hidden.at(batch.cells[l])[e] : double(e % 4 == 0);
        });
      back = inverse(mean);
      sigma.reinit(batch, flux.values().flux, points);
    }
    for (std::size_t q = 0; q < points.size(); ++q) {
      Vec3 own = g[q];
      for (int d = 0; d < 3 && any_of(is_hidden); ++d)
        where(is_hidden, own[d]) = -dot(back[d], sigma[q]);
      std::copy_n(dots(points.jacobian(q), subtract(own, shift)).begin(), 3, &values[3 * q]);
    }
  }

  /// The coefficient that goes with it.
  Mat3 coefficient(Mat3 at_point) const
  {
    for (unsigned int e = 0; e < 9 && any_of(is_hidden); ++e)
      where(is_hidden, at_point[e / 3][e % 3]) = mean[e / 3][e % 3];
    return at_point;
  }

  CellGeometry geometry;
  MappedPoints points;
  std::vector<Batch> values;
  const Vec3 shift;

private:
  const Flux &flux;
  const CoefficientMeans &hidden;
  VectorValues g, sigma;
  Batch::mask_type is_hidden{false};
  Mat3 mean = {};
};

Metric metric_at(const MappedPoints &points, const std::size_t q, const Mat3 &a)
{
  Mat3 rows = cofactors(points.jacobian(q));
  const Batch factor = 1.0 / dot(rows[0], points.jacobian(q)[0]);
  Metric w;
  for (int i = 0; i < 3; ++i) {
    rows[i] = scaled(factor, rows[i]);
    const Vec3 product = scaled(points.measure(q), dots(a, rows[i]));
    for (int j = 0; j <= i; ++j)
      w[packed(i, j)] = dot(product, rows[j]);
  }
  return w;
}

/// The inverse of the stiffness matrix of the reference cell, on functions of mean zero.
Matrix reference_inverse(const LagrangeElement &element, const std::vector<Matrix> &derivatives,
                         const Quadrature &rule)
{
  Matrix weights(1, rule.size());
  weights.values = rule.weights;
  const Matrix means = weights * element.values(rule.points);
  Matrix stiffness = transpose(means) * means;
  for (const Matrix &along : derivatives)
    for (std::size_t q = 0; q < rule.size(); ++q)
      for (std::size_t i = 0; i < element.size(); ++i)
        for (std::size_t j = 0; j < element.size(); ++j)
          stiffness(i, j) += rule.weights[q] * along(q, i) * along(q, j);
  return inverse(stiffness);
}
} // namespace

Matrix metric_to_matrix(const std::vector<Matrix> &derivatives, const std::vector<double> &weights,
                        const bool only_diagonal)
{
  const std::size_t n = derivatives[0].columns;
  Matrix result(only_diagonal ? n : n * n, 6);
  for (std::size_t row = 0; row < result.rows; ++row)
    for (std::size_t a = 0; a < derivatives.size(); ++a)
      for (std::size_t b = 0; b < derivatives.size(); ++b)
        for (std::size_t q = 0; q < weights.size(); ++q)
          result(row, packed(std::max(a, b), std::min(a, b))) +=
              weights[q] * derivatives[a](q, only_diagonal ? row : row / n) *
              derivatives[b](q, row % n);
  return result;
}

Distance::Distance(const Flux &flux, const ContinuousSpace &space, const Array<double> &steps)
    : space(space), cell_sums(space.zeros()), flux(flux), steps(steps),
      gradient(space.element, 0), starts{0}, averaged(space.zeros())
{
  const LagrangeElement &element = space.element;
  const Quadrature rule(element.cell, ReferenceGradient::least_degree(element));
  std::vector<Matrix> derivatives;
  derivatives.reserve(element.cell.dim);
  for (int d = 0; d < element.cell.dim; ++d)
    derivatives.push_back(element.derivatives(rule.points, d));
  diagonals = Table(metric_to_matrix(derivatives, rule.weights, true));
  const Table fit(reference_inverse(element, derivatives, rule));

  Target target(flux, gradient.points, hidden);
  CoefficientValues coefficient(flux.space());
  std::vector<Batch> load(element.size()), nearest(element.size()), shares(element.size());
  const std::size_t interior_size = flux.space().element().interior_size;
  means.reserve(space.table.n_cells / lanes + 1);
  space.table.communicator().together([&] {
    hidden = hidden_coefficients(flux.space(), rule);
    for (Index first = 0; first < space.table.n_cells; first += lanes) {
      const CellBatch batch = consecutive_cells(first, space.table.n_cells);
      target.reinit(batch);
      coefficient.reinit(batch, target.points);
      const bool varies = !target.geometry.is_affine() || !coefficient.is_constant();
      Metric &mean = means.emplace_back(
          varies ? Metric{0.0, 0.0, 0.0, 0.0, 0.0, 0.0}
                 : metric_at(target.points, 0, target.coefficient(coefficient[0])));
      Batch level(
          [&](auto l) { return flux.solution().values().cells[batch.cells[l] * interior_size]; });
      for (std::size_t q = 0, n = gradient.size(); q < n; ++q) {
        if (varies)
          at_points.push_back(metric_at(target.points, q, target.coefficient(coefficient[q])));
        for (std::size_t k = 0; k < 6 && varies; ++k)
          mean[k] += gradient.weights[q] * at_points.back()[k];
        for (std::size_t d = 0; d < 3; ++d) {
          target.values[3 * q + d] *= gradient.weights[q];
          level -= gradient.weights[q] * target.shift[d] * target.points.coordinates()[d * n + q];
        }
      }
      starts.push_back(at_points.size());

      gradient.apply_transposed(target.values.data(), load.data());
      fit.apply(load.data(), nearest.data());
      add_steps(batch, -1, nearest);
      cell_diagonal(first, shares.data());
      for (std::size_t i = 0; i < nearest.size(); ++i)
        nearest[i] = shares[i] * (nearest[i] + level);
      space.add(batch, nearest.data(), averaged);
      space.add(batch, shares.data(), cell_sums);
    }
    add_robin_faces();
  });

  diagonal = cell_sums;
  for (const RobinFace &face : robin_faces)
    for (std::size_t k = 0, n = face.load.size(); k < n; ++k)
      diagonal[space.node(face.cell, element.side_nodes[face.side][k])] += face.matrix[k * n + k];
  space.condense(diagonal, true);
  space.sum_everywhere(averaged);
  space.sum_everywhere(cell_sums);
  for (std::size_t i = 0; i < averaged.size(); ++i)
    averaged[i] /= cell_sums[i];
}

void Distance::add_steps(const CellBatch &batch, const double factor,
                         std::vector<Batch> &values) const
{
  for (std::size_t i = 0; i < values.size() && !steps.empty(); ++i)
    values[i] += factor * Batch([&](auto l) { return steps[batch.cells[l] * values.size() + i]; });
}

void Distance::add_robin_faces()
{
  const LagrangeElement &element = space.element;
  const Problem &problem = *flux.solution().values().problem;
  BoundaryValues boundary(space.table, 2 * element.degree);
  const std::size_t n = element.face_nodes.size();
  std::vector<Matrix> basis;
  VectorValues sigma(flux.space());
  for_each_boundary_batch(space.table, [&](const CellBatch &batch, const unsigned int side,
                                           const unsigned int part) {
    const BoundaryCondition &condition = condition_of(flux.space().problem(), part);
    if (condition.type != BoundaryType::robin)
      return;
    while (basis.size() <= side) {
      const std::vector<Position> points = element.cell.on_face(basis.size(), boundary.rule.points);
      basis.push_back(element.values(points));
    }
    boundary.reinit(batch, side);
    sigma.reinit(batch, flux.values().flux, boundary.points());
    const std::vector<Batch> alpha = boundary.evaluate(condition.robin_coefficient);
    const std::vector<Batch> data = boundary.evaluate(condition_of(problem, part).value);
    for (unsigned int l = 0; l < batch.n; ++l) {
      RobinFace &face = robin_faces.emplace_back(
          RobinFace{batch.cells[l], side, std::vector<double>(n * n), std::vector<double>(n), 0});
      for (std::size_t q = 0; q < alpha.size(); ++q) {
        const double area = boundary.weight(q)[l], mass = area * alpha[q][l];
        if (mass == 0)
          continue;
        double step = 0;
        for (std::size_t i = 0; i < element.size() && !steps.empty(); ++i)
          step += basis[side](q, i) * steps[face.cell * element.size() + i];
        const double load = area * data[q][l] - mass * step +
                            boundary.rule.weights[q] * dot(sigma[q], boundary.normal(q))[l] -
                            mass * dot(problem.mean_gradient, boundary.points().position(q, l));
        face.offset += load * load / mass;
        for (std::size_t i = 0; i < n; ++i) {
          const double value = basis[side](q, element.side_nodes[side][i]);
          face.load[i] += value * load;
          for (std::size_t j = 0; j < n; ++j)
            face.matrix[i * n + j] += value * mass * basis[side](q, element.side_nodes[side][j]);
        }
      }
    }
  });
}

void Distance::cell_diagonal(const Index first, Batch *diagonal) const
{
  diagonals.apply(mean_metric(first).data(), diagonal);
}

Batch Distance::weigh(const Index first, Batch *gradients) const
{
  const std::size_t k = first / lanes;
  const bool varies = starts[k + 1] > starts[k];
  Batch energy = 0.0;
  for (std::size_t q = 0; q < gradient.size(); ++q) {
    const Metric &w = varies ? at_points[starts[k] + q] : means[k];
    const Vec3 v = vector_at(gradients, q);
    const Vec3 product = scaled(gradient.weights[q], {w[0] * v[0] + w[1] * v[1] + w[3] * v[2],
                                                      w[1] * v[0] + w[2] * v[1] + w[4] * v[2],
                                                      w[3] * v[0] + w[4] * v[1] + w[5] * v[2]});
    energy += dot(product, v);
    std::copy(product.begin(), product.end(), &gradients[3 * q]);
  }
  return energy;
}

double Distance::evaluate(const NodeVector &s, NodeVector &residual) const
{
  residual.assign(s.size(), 0.0);
  Target target(flux, gradient.points, hidden);
  std::vector<Batch> values(space.element.size()), gradients(3 * gradient.size());
  double sum = 0;
  for (Index first = 0; first < space.table.n_cells; first += lanes) {
    const CellBatch batch = consecutive_cells(first, space.table.n_cells);
    target.reinit(batch);
    space.read(batch, s, values.data());
    add_steps(batch, 1, values);
    for (std::size_t i = values.size(); i-- > 0;)
      values[i] -= values[0];
    gradient.apply(values.data(), gradients.data());
    for (std::size_t k = 0; k < gradients.size(); ++k)
      gradients[k] = target.values[k] - gradients[k];
    sum += sum_of_lanes(weigh(first, gradients.data()), batch.n);
    gradient.apply_transposed(gradients.data(), values.data());
    space.add(batch, values.data(), residual);
  }
  for (const RobinFace &face : robin_faces) {
    const std::vector<unsigned int> &nodes = space.element.side_nodes[face.side];
    double own = face.offset;
    for (std::size_t i = 0, n = nodes.size(); i < n; ++i) {
      double defect = face.load[i];
      for (std::size_t j = 0; j < n; ++j)
        defect -= face.matrix[i * n + j] * s[space.node(face.cell, nodes[j])];
      residual[space.node(face.cell, nodes[i])] += defect;
      own -= (defect + face.load[i]) * s[space.node(face.cell, nodes[i])];
    }
    sum += std::max(own, 0.0);
  }
  space.condense(residual);
  return space.table.communicator().sum(sum);
}

void Distance::multiply(NodeVector &x, NodeVector &y) const
{
  space.distribute(x);
  y.assign(x.size(), 0.0);
  std::vector<Batch> values(space.element.size()), gradients(3 * gradient.size());
  for (Index first = 0; first < space.table.n_cells; first += lanes) {
    const CellBatch batch = consecutive_cells(first, space.table.n_cells);
    space.read(batch, x, values.data());
    gradient.apply(values.data(), gradients.data());
    weigh(first, gradients.data());
    gradient.apply_transposed(gradients.data(), values.data());
    space.add(batch, values.data(), y);
  }
  for (const RobinFace &face : robin_faces) {
    const std::vector<unsigned int> &nodes = space.element.side_nodes[face.side];
    for (std::size_t i = 0, n = nodes.size(); i < n; ++i)
      for (std::size_t j = 0; j < n; ++j)
        y[space.node(face.cell, nodes[i])] +=
            face.matrix[i * n + j] * x[space.node(face.cell, nodes[j])];
  }
  space.condense(y);
}
} // namespace wgmg::internal
