#include "solver/fallback.h"

#include "base/messages.h"
#include "solver/assembled_preconditioner.h"
#include "solver/direct/factorization.h"

namespace wgmg::internal
{
namespace
{
// Rough costs of the parts, in nanoseconds of one core. The suite `hard` checks what they choose.
constexpr double step_cost_per_entry = 4, step_cost_per_unknown = 25; // with Gauss-Seidel by faces
constexpr double lines_over_points = 2;
constexpr double analysis_cost_per_entry = 130;
constexpr double cost_per_operation = 0.04, cost_per_factor_entry = 25,
                 factor_cost_per_unknown = 900;

/// A change must promise this gain, as all of the above are rough.
constexpr double least_gain = 1.2;

/// Until this step, CG's residuals say little about its rate.
constexpr std::size_t first_prediction = 16;
} // namespace

Fallback::Fallback(const LinearSystem &system, const SolverPlan &plan) : system(system), plan(plan)
{
}

Fallback::~Fallback() = default;

bool Fallback::is_quicker_than(const double remaining_steps)
{
  if (is_ruled_out || remaining_steps == 0)
    return false;
  const ReducedData &data = system.reduced_matrix().data();
  const CellTable &table = data.space.table();
  const auto n = double(system.reduced_matrix().m());
  if (!factors) {
    double n_entries = 0;
    for (Index cell = 0; cell < table.n_cells; ++cell)
      n_entries += std::pow(table.n_sides(cell) * data.space.element().face_size, 2);
    n_entries = table.communicator().sum(n_entries);
    step_cost =
        (step_cost_per_entry * n_entries / std::sqrt(double(data.space.element().face_size)) +
         step_cost_per_unknown * n) *
        (plan.smoother.find("lines") != std::string::npos ? lines_over_points : 1);
    if (remaining_steps * step_cost <
        least_gain * (analysis_cost_per_entry * n_entries + 2 * factor_cost_per_unknown * n))
      return false;
    constexpr double analysis_bytes_per_entry = 50;
    if (analysis_bytes_per_entry * n_entries < plan.free_bytes)
      factors = analyse(nodal_matrix(system.reduced_matrix(), SystemKind::reduced));
    if (!factors || factors->bytes > 0.8 * plan.free_bytes) {
      reason = factors
                   ? "a factorization would need " + to_text(std::ceil(factors->bytes / 1e8) / 10) +
                         " GB, which are not free"
                   : "there is no memory for a factorization, or this build has no MUMPS";
      factors.reset();
      is_ruled_out = true;
      return false;
    }
  }

  const double cost = (cost_per_operation * factors->operations +
                       cost_per_factor_entry * factors->entries + factor_cost_per_unknown * n) /
                      step_cost;
  reason = "a factorization costs as much as about " +
           with_commas(GlobalIndex(std::min(cost, 1e15)) + 1) + " steps";
  return least_gain * cost < remaining_steps;
}

std::unique_ptr<Operator> Fallback::take_over()
{
  is_ruled_out = true;
  try {
    factors->factor();
  } catch (const std::runtime_error &error) {
    reason = error.what();
    reason.erase(reason.find('.'));
    factors.reset();
    return nullptr;
  }
  return std::make_unique<AssembledPreconditioner>(system.reduced_matrix(), SystemKind::reduced,
                                                   std::move(factors));
}

double predict_remaining_steps(const std::vector<double> &residuals, const double tolerance)
{
  const std::size_t n = residuals.size();
  if (n < first_prediction || n % (first_prediction / 2) != 0)
    return 0;
  // The residual does not fall steadily, so its least values in the two halves give the rate. Where
  // it stalls, it mostly falls again after some more steps.
  const auto middle = residuals.begin() + std::ptrdiff_t(n / 2);
  const double earlier = *std::min_element(residuals.begin(), middle),
               now = *std::min_element(middle, residuals.end());
  const double rate = std::log(earlier / now) / (0.5 * double(n)), most = 10 * double(n);
  return rate > 0 ? std::clamp(std::log(now / tolerance) / rate, 0.0, most) : most;
}
} // namespace wgmg::internal
