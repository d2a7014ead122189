#include "app/advice.h"

#include "base/messages.h"

#include <cmath>
#include <sstream>

namespace wgmg::internal
{
namespace
{
std::string two_digits(const double value)
{
  std::ostringstream text;
  text.precision(2);
  text << value;
  return text.str();
}
} // namespace

void advise_on_space(const WeakSpaceBase &space, Log &log)
{
  if (!space.is_consistent())
    log.remark("warning: some hexahedra are not parallelepipeds. There degree 0 does not reproduce "
               "a linear solution, and the error of the flux may not fall with finer meshes. Set "
               "Discretization/Degree = 1, or Mesh/Cells = simplices.");
}

void advise_on_flux(const CycleReport &cycle, const SolverSettings &settings, Log &log)
{
  constexpr double poor_imbalance = 1e-4, good_imbalance = 1e-6, tightest_tolerance = 1e-15;
  const bool at_rounding = cycle.residual > settings.tolerance;
  if (at_rounding)
    log.remark("note: the residual stays at " + two_digits(cycle.residual) +
               ", above the tolerance. Rounding the solution to double precision alone causes that "
               "much, so no solver could do better.");
  if (cycle.imbalance <= poor_imbalance)
    return;

  const double needed = cycle.residual * good_imbalance / cycle.imbalance;
  const std::string cure =
      at_rounding || needed < tightest_tolerance
          ? "Double precision allows little better: lower the contrast of the coefficient, or "
            "subtract a constant from the Dirichlet values so that they are small."
          : "Set Solver/Tolerance = " + two_digits(std::pow(10.0, std::floor(std::log10(needed)))) +
                ".";
  // A flux that is nothing but the solver's error is out of balance by about its own size.
  const std::string unless = cycle.imbalance > 0.5
                                 ? "\nIf the solution is constant, it has no flux, and all is well."
                                 : "";
  log.remark("warning: the imbalance of the flux is " + two_digits(cycle.imbalance) +
             " although the residual is " + two_digits(cycle.residual) +
             ", so the outflows may be poor. " + cure + unless);
}

std::string not_converged_message(const CycleReport &cycle, const SolverSettings &settings)
{
  const bool is_default = settings.method == Method::cg && settings.smoother == "auto" &&
                          settings.preconditioner == PreconditionerKind::automatic &&
                          settings.auxiliary_space == AuxiliarySpaceKind::automatic &&
                          settings.auxiliary_solver == "auto";
  const std::string start = "the solver did not converge on the mesh of " +
                            with_commas(cycle.unknowns) + " unknowns: after " +
                            std::to_string(cycle.steps) + " steps ";
  if (!std::isfinite(cycle.residual))
    return start + "its numbers overflowed.\nLower the contrast of the coefficient, write a huge "
                   "Robin coefficient as a Dirichlet condition, or try another Solver/Method.";
  return start + "the residual is " + two_digits(cycle.residual) + ", and the tolerance " +
         to_text(settings.tolerance) +
         ".\nRaise Solver/Maximum steps or Solver/Tolerance, or try " +
         (is_default ? "Solver/Method = direct." : "the default settings of Solver.");
}
} // namespace wgmg::internal
