#include <wgmg/solver/solve.h>

#include <wgmg/solver/algebraic_error.h>
#include <wgmg/solver/system_preconditioner.h>

#include "base/vectors.h"
#include "operators/reduced_data.h"
#include "solver/fallback.h"
#include "solver/krylov.h"

#include <limits>

namespace wgmg
{
using namespace internal;

namespace
{
/// A power of two near the size of the solution if that is far from one, and otherwise one. It
/// keeps the numbers within the range of the smoother's single precision.
double solution_unit(const LinearSystem &system, const double largest_b)
{
  const ReducedData &data = system.reduced_matrix().data();
  double diagonal = 0;
  if (data.space.table().n_cells > 0) {
    const CellRecord record = data.matrices.face_record(0);
    diagonal = record.scale * data.matrices.entry(record, 0, 0);
  }
  const int exponent = std::ilogb(largest_b / data.space.table().communicator().max(diagonal));
  return std::abs(exponent) > 24 ? std::ldexp(1.0, exponent) : 1;
}

/// The residual that rounding the entries of x alone would cause.
double rounding_residual(const Operator &matrix, const Vector &x, Vector &scratch)
{
  Vector noise;
  reinit_like(noise, x);
  fill_with_noise(noise);
  noise.scale(x);
  matrix.vmult(scratch, noise);
  return std::numeric_limits<double>::epsilon() * scratch.l2_norm();
}

IterationResult run_method(const Method method, const Operator &matrix,
                           const Operator &preconditioner, Vector &x, const Vector &b,
                           const Iteration &iteration)
{
  if (method == Method::cg)
    return run_cg(matrix, preconditioner, x, b, iteration);
  if (method == Method::stationary)
    return run_stationary(matrix, preconditioner, x, b, iteration);
  Vector residual(b), update(b);
  matrix.vmult(residual, x);
  residual.sadd(-1, 1, b);
  preconditioner.vmult(update, residual);
  x += update;
  return {1, true, std::nullopt};
}

/// CG updates its residual, which can drift from the true one. Then it starts again from there.
SolveReport solve_scaled(const Operator &matrix, const Operator &preconditioner, Vector &x,
                         const Vector &b, const SolverSettings &settings,
                         const SolveMonitor &monitor)
{
  constexpr int most_rounds = 4;
  const double b_norm = b.l2_norm();
  SolveReport report;
  const auto *watched = dynamic_cast<const SystemPreconditioner *>(&preconditioner);
  bool has_changed = false;
  Iteration iteration{
      settings.tolerance * b_norm, 0, [&](const unsigned int step, const double residual) {
        if (monitor)
          monitor(report.steps + step, residual / b_norm);
        if (step > 0)
          report.residuals.push_back(residual / b_norm);
        has_changed = step > 0 && step < iteration.maximum_steps && watched != nullptr &&
                      watched->fall_back_if_quicker(
                          step, predict_remaining_steps(report.residuals, settings.tolerance));
        return !has_changed;
      }};

  for (int round = 0; round < most_rounds; ++round) {
    iteration.maximum_steps = settings.maximum_steps - report.steps;
    const IterationResult result =
        run_method(settings.method, matrix, preconditioner, x, b, iteration);
    report.steps += result.steps;
    if (round == 0 && result.spectrum && result.spectrum->smallest > 0) {
      report.condition_number = result.spectrum->largest / result.spectrum->smallest;
      report.eigenvalues = {result.spectrum->smallest, result.spectrum->largest};
    }

    Vector residual;
    reinit_like(residual, b);
    matrix.vmult(residual, x);
    residual -= b;
    report.residual = residual.l2_norm() / b_norm;
    report.residuals.resize(report.steps, report.residual);
    report.converged = report.residual <= settings.tolerance ||
                       (result.reached_goal && report.residual < 1e-2 &&
                        report.residual * b_norm <= 4 * rounding_residual(matrix, x, residual));
    if (report.converged || !(result.reached_goal || has_changed) ||
        report.steps >= settings.maximum_steps)
      break;
  }
  return report;
}

SolveReport solve_for(const LinearSystem &system, const Vector &rhs, const Operator &preconditioner,
                      Vector &x, const SolverSettings &settings, const SolveMonitor &monitor)
{
  const double largest_b = rhs.size() > 0 ? rhs.linfty_norm() : 0;
  if (largest_b == 0) {
    x = 0;
    return {true, 0, 0, std::nullopt};
  }
  const double unit = solution_unit(system, largest_b);
  if (unit == 1)
    return solve_scaled(system.matrix(), preconditioner, x, rhs, settings, monitor);
  Vector b(rhs);
  b /= unit;
  x /= unit;
  SolveReport report = solve_scaled(system.matrix(), preconditioner, x, b, settings, monitor);
  x *= unit;
  return report;
}

/// Iterative refinement of a solution x + y, with the residual of the fluxes. x stays as it is, so
/// the small y can hold digits that x has no room for.
class Refinement
{
public:
  Refinement(const LinearSystem &system, const Operator &preconditioner, const Vector &x,
             const std::vector<double> &remainder)
      : system(system), preconditioner(preconditioner), reduced(system.reduced_matrix()), x(x),
        size(reduced.block_size()), n_faces(reduced.space().table().free_faces.n_owned())
  {
    reduced.initialize_dof_vector(first_residual);
    system.face_residual(x, first_residual);
    system.initialize_dof_vector(residual);
    if (reduced.space().table().communicator().any(!remainder.empty()))
      reduced.initialize_dof_vector(y);
    for (std::size_t face = 0; face < remainder.size(); ++face)
      y.local_element(face * size) = remainder[face];
    update_residual();
  }

  /// The sum of the sizes of the faces' defects, over the flow through the domain.
  double imbalance() const
  {
    double sum = 0;
    for (std::size_t face = 0; face < n_faces; ++face)
      sum += std::abs(residual.local_element(face * size));
    sum = reduced.space().table().communicator().sum(sum);
    if (y.size() == 0)
      return sum > 0 ? sum / system.total_flow(x) : 0;
    Vector rounded(x);
    split(rounded);
    return sum > 0 ? sum / system.total_flow(rounded) : 0;
  }

  /// Finds the change that takes the residual down by the tolerance of the settings.
  SolveReport find_step(const SolverSettings &settings, Vector &step,
                        const SolveMonitor &monitor = {}) const
  {
    system.initialize_dof_vector(step);
    return solve_for(system, residual, preconditioner, step, settings, monitor);
  }

  void take_step(const Vector &step)
  {
    if (y.size() == 0)
      reduced.initialize_dof_vector(y);
    std::transform(y.begin(), y.end(), step.begin(), y.begin(), std::plus<>());
    update_residual();
  }

  /// Adds y to the faces of a copy of x, and returns what rounding has lost of their means.
  std::vector<double> split(Vector &sum) const
  {
    std::vector<double> remainder(y.size() > 0 ? n_faces : 0);
    for (std::size_t i = 0; i < remainder.size() * size; ++i)
      if (const double lost = add_exactly(sum.local_element(i), y.local_element(i)); i % size == 0)
        remainder[i / size] = lost;
    return remainder;
  }

  Vector residual; ///< of the system; the equations of the cells always hold

private:
  void update_residual()
  {
    residual = 0;
    std::copy(first_residual.begin(), first_residual.end(), residual.begin());
    if (y.size() > 0) {
      Vector product(y);
      reduced.vmult(product, y);
      std::transform(first_residual.begin(), first_residual.end(), product.begin(),
                     residual.begin(), std::minus<>());
    }
    system.remove_kernel(residual);
  }

  const LinearSystem &system;
  const Operator &preconditioner;
  const ReducedOperator &reduced;
  const Vector &x;
  const std::size_t size, n_faces;
  Vector first_residual, y;
};

/// A small residual says little where b is large for the flow that it drives, as with large
/// boundary values across a tight layer.
void balance_flux(const LinearSystem &system, const Operator &preconditioner, Vector &x,
                  SolverSettings settings, const SolveMonitor &monitor, SolveReport &report)
{
  constexpr int most_rounds = 6;
  const unsigned int most_steps = settings.maximum_steps;
  // A round asks for no more digits than the first solve did. If it takes far longer, rounding has
  // taken over.
  const unsigned int round_steps = 3 * report.steps + 10;
  const double b_norm = system.rhs().l2_norm();
  Refinement refinement(system, preconditioner, x, {});
  Vector step;
  for (int round = 0; round < most_rounds && report.steps < most_steps; ++round) {
    const double imbalance = refinement.imbalance();
    if (!(imbalance > SolverSettings::imbalance_goal))
      break;
    const double scale = refinement.residual.l2_norm() / b_norm;
    settings.tolerance = std::max(0.5 * SolverSettings::imbalance_goal / imbalance, 1e-8);
    settings.maximum_steps = std::min(most_steps - report.steps, round_steps);
    const SolveReport more =
        refinement.find_step(settings, step, [&](const unsigned int k, const double residual) {
          if (monitor && k > 0)
            monitor(report.steps + k, scale * residual);
        });
    report.steps += more.steps;
    for (const double residual : more.residuals)
      report.residuals.push_back(scale * residual);
    if (!std::isfinite(more.residual))
      break;
    refinement.take_step(step);
    const bool is_futile = !more.converged && !(refinement.imbalance() < imbalance);
    if (is_futile)
      refinement.take_step(step *= -1);
    report.residual = refinement.residual.l2_norm() / b_norm;
    if (is_futile)
      break;
  }
  report.remainder = refinement.split(x);
  if (const FullOperator *full = system.full_matrix(); full != nullptr && step.size() > 0) {
    Vector faces;
    system.reduced_matrix().initialize_dof_vector(faces);
    std::copy_n(x.begin(), faces.locally_owned_size(), faces.begin());
    full->expand(x, faces, system.rhs());
  }
}
} // namespace

SolveReport solve(const LinearSystem &system, const Operator &preconditioner, Vector &x,
                  const SolverSettings &settings, const SolveMonitor &monitor)
{
  system.initialize_dof_vector(x);
  if (system.rhs().size() == 0 || system.rhs().linfty_norm() == 0 || system.solve_if_constant(x))
    return {true, 0, 0, std::nullopt};
  SolveReport report = solve_from(system, preconditioner, x, system.rhs(), settings, monitor);
  if (report.converged && settings.balances_flux &&
      settings.tolerance == SolverSettings().tolerance)
    balance_flux(system, preconditioner, x, settings, monitor, report);
  return report;
}

SolveReport solve_from(const LinearSystem &system, const Operator &preconditioner, Vector &x,
                       const Vector &b, const SolverSettings &settings, const SolveMonitor &monitor)
{
  Assert(settings.tolerance >= 0, dealii::ExcMessage("The tolerance must not be negative."));
  if (x.size() != system.rhs().size() || b.size() != x.size())
    throw std::invalid_argument("solve_from needs vectors of the system's size.");
  return solve_for(system, b, preconditioner, x, settings, monitor);
}

AlgebraicError algebraic_error(const LinearSystem &system, const Operator &preconditioner,
                               const Vector &x, const std::vector<double> &remainder)
{
  AlgebraicError error;
  const double b_norm = system.rhs().size() > 0 ? system.rhs().l2_norm() : 0;
  if (b_norm == 0 || system.reduced_matrix().m() == 0)
    return error;

  Refinement refinement(system, preconditioner, x, remainder);
  Vector step;
  const auto find_step = [&](const double tolerance, const unsigned int most_steps) {
    SolverSettings settings;
    settings.tolerance = tolerance;
    settings.maximum_steps = most_steps;
    refinement.find_step(settings, step);
  };
  if (const double left = refinement.residual.l2_norm() / b_norm; left > 2e-8) {
    find_step(1e-10 / left, 10'000);
    refinement.take_step(step);
    Vector sum(x);
    const std::vector<double> lost = refinement.split(sum);
    error.converged = system.solution(sum, lost);
  }
  find_step(0.02, 200);
  error.remainder = 2 * std::sqrt(std::abs(step * refinement.residual));
  return error;
}
} // namespace wgmg
