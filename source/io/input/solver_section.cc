#include "base/messages.h"
#include "base/spelling.h"
#include "io/input/sections.h"
#include "io/input/text.h"

namespace wgmg::internal
{
void read_solver(Section &section, Settings &settings)
{
  using Kind = PreconditionerKind;
  SolverSettings &solver = settings.solver;
  settings.system = section["System"].choose<SystemKind>({SystemKind::reduced, SystemKind::full});
  solver.method =
      section["Method"].choose<Method>({Method::cg, Method::stationary, Method::direct});
  solver.preconditioner =
      section["Preconditioner"].choose<Kind>({Kind::automatic, Kind::multiplicative, Kind::additive,
                                              Kind::amg, Kind::smoother, Kind::none});
  solver.smoother = section["Smoother"].value;
  solver.auxiliary_space = section["Auxiliary space"].choose<AuxiliarySpaceKind>(
      {AuxiliarySpaceKind::automatic, AuxiliarySpaceKind::split, AuxiliarySpaceKind::conforming,
       AuxiliarySpaceKind::two_point, AuxiliarySpaceKind::faces});
  solver.auxiliary_solver = section["Auxiliary solver"].value;
  if (!section["AMG settings"].empty())
    solver.amg_settings_file = resolve_files(section, "AMG settings", 1, settings).front();

  const Entry &tolerance = section["Tolerance"];
  solver.balances_flux = tolerance.is_auto();
  if (!solver.balances_flux)
    solver.tolerance = tolerance.number();
  if (!(solver.tolerance > 0 && solver.tolerance < 1))
    tolerance.fail(in_quotes(tolerance.value) +
                   " is not between 0 and 1.\nIt is relative to the right-hand side: try 1e-8.");
  if (const Entry &steps = section["Smoothing steps"]; !steps.is_auto())
    solver.smoothing_steps = steps.count(1, 100);
  solver.maximum_steps = section["Maximum steps"].count(1, 1'000'000'000);
}
} // namespace wgmg::internal
