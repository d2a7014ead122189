#pragma once

#include <wgmg/base/errors.h>
#include <wgmg/solver/solver_plan.h>

#include "base/messages.h"

namespace wgmg::internal
{
/// The plan for a smoother alone.
inline SolverPlan plan_smoother(const ReducedOperator &matrix, const std::string &name)
{
  SolverSettings settings;
  settings.preconditioner = PreconditionerKind::smoother;
  settings.smoother = name;
  return make_solver_plan(matrix, settings);
}

/// `auto`, and the names in a list of parts.
template <typename Choices>
std::vector<std::string> names_of(const Choices &choices)
{
  std::vector<std::string> names = {"auto"};
  for (const auto &choice : choices)
    names.emplace_back(choice.name);
  return names;
}

template <typename Choices>
const auto &choose(const Choices &choices, const std::string &name, const std::string &what)
{
  for (const auto &choice : choices)
    if (name == choice.name)
      return choice;
  throw InputError("there is no " + what + " \"" + name +
                   "\". Choose one of: " + join(names_of(choices)) + ".");
}
} // namespace wgmg::internal
