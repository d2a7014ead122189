#include "solver/planning/survey.h"
#include <unistd.h>
#include <wgmg/solver/solver_plan.h>

namespace wgmg
{
SolverPlan make_solver_plan(const ReducedOperator &matrix, const SolverSettings &settings,
                            const SolverContext &context)
{
  SolverPlan plan;
  static_cast<SolverSettings &>(plan) = settings;
  if (plan.has_smoother())
    plan = internal::plan_for(internal::survey_of(matrix, context), settings, context.note);

  plan.may_fall_back =
      settings.method == Method::cg && settings.preconditioner == PreconditionerKind::automatic &&
      settings.smoother == "auto" && settings.auxiliary_space == AuxiliarySpaceKind::automatic &&
      settings.auxiliary_solver == "auto" && settings.amg_settings_file.empty() &&
      settings.smoothing_steps == 0;
  plan.expected_steps = context.expected_steps;
  plan.free_bytes =
      context.free_bytes > 0
          ? context.free_bytes
          : matrix.space().table().communicator().min(0.5 * double(sysconf(_SC_PHYS_PAGES)) *
                                                      double(sysconf(_SC_PAGESIZE)));
  return plan;
}

std::vector<std::pair<std::string, std::string>> describe(const SolverPlan &plan)
{
  constexpr std::array preconditioners = {"multiplicative", "additive", "AMG",
                                          "smoother",       "none",     ""};
  constexpr std::array spaces = {"split", "conforming", "two-point", "faces", ""};
  const bool has_space = plan.has_auxiliary_space();
  const char *in_place_of_smoother =
      plan.auxiliary_space == AuxiliarySpaceKind::faces ? "none" : "diagonal";
  return {{"preconditioner",
           plan.method == Method::direct ? "" : preconditioners.at(int(plan.preconditioner))},
          {"smoother", !plan.has_smoother()       ? ""
                       : plan.is_self_contained() ? in_place_of_smoother
                                                  : plan.smoother},
          {"auxiliary_space", has_space ? spaces.at(int(plan.auxiliary_space)) : ""},
          {"auxiliary_solver", has_space ? plan.auxiliary_solver : ""}};
}
} // namespace wgmg
