#pragma once

#include <type_traits>
#include <wgmg/operators/linear_system.h>
#include <wgmg/solver/auxiliary_solver.h>
#include <wgmg/solver/smoother.h>

namespace wgmg
{
/// The preconditioner that SolverSettings describe, with all its parts, for a system of either
/// kind. For Method::direct it is the inverse itself.
class SystemPreconditioner : public Operator
{
public:
  /// The system must outlive this. Collective.
  explicit SystemPreconditioner(const LinearSystem &system, const SolverSettings &settings = {},
                                const SolverContext &context = {});

  /// Follows a plan that make_solver_plan() has made for the system's reduced matrix.
  /// It is a template so that a list in braces stands for SolverSettings.
  template <typename Plan, typename = std::enable_if_t<std::is_base_of_v<SolverPlan, Plan>>>
  SystemPreconditioner(const LinearSystem &system, Plan &&plan)
      : system(system), choices(std::forward<Plan>(plan))
  {
    build();
  }

  const SolverPlan &plan() const { return choices; }

  void vmult(Vector &x, const Vector &b) const override;

  /// Null if the settings call for none.
  const AuxiliarySpace *auxiliary_space() const { return space.get(); }

private:
  void build();
  const Operator *build_from_parts();

  const LinearSystem &system;
  const SolverPlan choices;
  std::unique_ptr<Smoother> smoother;
  std::unique_ptr<AuxiliarySpace> space;
  std::unique_ptr<Operator> auxiliary_solver;
  std::unique_ptr<AuxiliaryCorrection> correction;
  std::unique_ptr<Operator> composed, lifted;
  const Operator *whole = nullptr; ///< null for the identity
  mutable Vector consistent_b;
};
} // namespace wgmg
