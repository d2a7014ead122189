#pragma once

#include <type_traits>
#include <wgmg/operators/linear_system.h>
#include <wgmg/solver/auxiliary_solver.h>
#include <wgmg/solver/smoother.h>

namespace wgmg
{
namespace internal
{
class Fallback;
}

/// The preconditioner that SolverSettings describe, with all its parts, for a system of either
/// kind. For Method::direct it is the inverse itself.
///
/// If no part was named, solve() watches the first steps of CG, and lets a factorization take the
/// place of the parts where that ends sooner. It then stays for all later solves.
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

  /// Whether a factorization has taken over, and why it has or has not. The reason is empty unless
  /// CG was slow.
  bool has_fallen_back() const { return factored != nullptr; }
  std::string fallback_reason() const;

  /// The steps that CG would have needed, if a factorization has taken over; else zero.
  double forgone_steps() const { return forgone; }

  /// @cond internal
  /// Returns whether a factorization takes over, after `taken` steps. Collective.
  bool fall_back_if_quicker(double taken, double remaining_steps) const;
  /// @endcond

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
  mutable const Operator *whole = nullptr; ///< null for the identity
  std::shared_ptr<internal::Fallback> fallback;
  mutable std::unique_ptr<Operator> factored, factored_lifted;
  mutable double forgone = 0;
  mutable Vector consistent_b;
};
} // namespace wgmg
