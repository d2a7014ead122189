#include "fe/cell_geometry.h"
#include "fe/solution_values.h"
#include "postprocess/continuous/contact_steps.h"
#include "postprocess/continuous/continuous_values.h"
#include "postprocess/continuous/dirichlet_nodes.h"
#include "postprocess/continuous/vertex_correction.h"
#include "postprocess/fans/fan_space.h"

#include <limits>

namespace wgmg
{
using namespace internal;

namespace
{
/// Lowers the distance of s by conjugate gradients. Any s gives a true bound, so unlike a solver
/// this stops by how much the distance falls, which deal.II's SolverCG does not tell.
class Descent
{
public:
  Descent(const Distance &distance, const std::vector<bool> &is_fixed, NodeVector &s)
      : distance(distance), is_fixed(is_fixed), s(s), inverse_diagonal(s.size(), 0.0),
        value(distance.evaluate(s, residual)), start(value)
  {
    for (Index i = 0; i < n_owned(); ++i)
      if (!is_fixed[i] && distance.diagonal[i] > 0)
        inverse_diagonal[i] = 1 / distance.diagonal[i];
  }

  void run()
  {
    // On a smooth problem the average is nearly the best, and a few Jacobi steps show that.
    if (!take_steps(3, 0.02, nullptr) || value < 0.7 * start) {
      const VertexCorrection correction(distance, is_fixed);
      take_steps(30, 0.01, &correction);
    }
    distance.space.distribute(s);
  }

private:
  Index n_owned() const { return distance.space.map.n_owned(); }

  /// Over the free nodes.
  double product(const NodeVector &a, const NodeVector &b) const
  {
    double sum = 0;
    for (Index i = 0; i < n_owned(); ++i)
      sum += inverse_diagonal[i] > 0 ? a[i] * b[i] : 0;
    return distance.space.table.communicator().sum(sum);
  }

  /// Returns whether the steps have come to gain less than `least_gain` of the distance.
  bool take_steps(const int most, const double least_gain, const VertexCorrection *correction)
  {
    NodeVector direction(s.size(), 0.0), work(s.size());
    double last_rho = 0, last_gain = correction != nullptr ? value : 0;
    for (int step = 0; step < most; ++step) {
      for (Index i = 0; i < n_owned(); ++i) {
        residual[i] = inverse_diagonal[i] > 0 ? residual[i] : 0;
        work[i] = inverse_diagonal[i] * residual[i];
      }
      if (correction != nullptr)
        correction->add(residual, work);
      const double rho = product(residual, work), beta = step > 0 ? rho / last_rho : 0;
      for (Index i = 0; i < n_owned(); ++i)
        direction[i] = inverse_diagonal[i] > 0 ? work[i] + beta * direction[i] : 0;
      distance.multiply(direction, work);
      const double alpha = rho / product(direction, work), gain = alpha * rho;
      if (!(rho > 0 && gain > 0 && gain < 1.01 * value)) // rounding has taken over
        return true;
      for (Index i = 0; i < n_owned(); ++i) {
        s[i] += alpha * direction[i];
        residual[i] -= alpha * work[i];
      }
      value -= gain;
      if (std::max(gain, last_gain) < least_gain * value)
        return true;
      last_rho = rho;
      last_gain = correction != nullptr ? gain : 0;
    }
    return false;
  }

  const Distance &distance;
  const std::vector<bool> &is_fixed;
  NodeVector &s;
  NodeVector inverse_diagonal, residual;
  double value;
  const double start;
};

void store(const ContinuousSpace &space, const NodeVector &s, const Position &mean_gradient,
           ContinuousValues &result)
{
  const std::size_t n = space.element.size();
  result.cells.resize(space.table.n_cells * n, 0.0); // it may hold the contacts' steps
  CellGeometry geometry(space.table);
  MappedPoints points(space.element.nodes);
  double lowest = std::numeric_limits<double>::max(), highest = -lowest;
  for (Index cell = 0; cell < space.table.n_cells; ++cell) {
    const bool is_tilted = mean_gradient != Position{};
    if (is_tilted && cell % lanes == 0) {
      geometry.reinit(consecutive_cells(cell, space.table.n_cells));
      points.reinit(geometry);
    }
    for (std::size_t i = 0; i < n; ++i) {
      const double value = result.cells[cell * n + i] +=
          s[space.node(cell, i)] +
          (is_tilted ? dot(mean_gradient, points.position(i, cell % lanes)) : 0);
      lowest = std::min(lowest, value);
      highest = std::max(highest, value);
    }
  }
  result.minimum = space.table.communicator().min(lowest);
  result.maximum = space.table.communicator().max(highest);
}
} // namespace

std::string obstacle_to_continuity(const WeakSpaceBase &space)
{
  if (!space.table().polytopes || fans_of(space) != nullptr)
    return "";
  return !space.table().polytopes->have_fans ? "some cell is not star-shaped"
         : space.fan_space                   ? "the faces of some cell do not meet edge to edge"
                                             : "the degree of the gradient is too high";
}

ContinuousSolution::ContinuousSolution(const Flux &flux)
{
  const Flux &mapped = on_fans(flux);
  const Problem &problem = *flux.solution().values().problem;
  auto result = std::make_shared<ContinuousValues>(mapped.space());
  result->cells = contact_steps(mapped, result->element);
  const ContinuousSpace space(result->table, result->element);
  const DirichletNodes dirichlet(space, problem);
  NodeVector s;
  {
    const Distance distance(mapped, space, result->cells);
    s = distance.average();
    for (std::size_t i = 0; i < s.size(); ++i)
      s[i] = dirichlet.is_fixed[i] ? dirichlet.values[i] : s[i];
    space.distribute(s);
    Descent(distance, dirichlet.is_fixed, s).run();
  }
  store(space, s, problem.mean_gradient, *result);
  result->data_jump = dirichlet.jump > 1e-7 * (result->maximum - result->minimum) +
                                           1e-13 * std::abs(result->maximum);
  data = std::move(result);
}

double ContinuousSolution::minimum() const
{
  return data->minimum;
}

double ContinuousSolution::maximum() const
{
  return data->maximum;
}
} // namespace wgmg
