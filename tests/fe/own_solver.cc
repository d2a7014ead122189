// Our matrices and preconditioners in deal.II's solvers and linear operators.

#include "support/cases.h"
#include "support/vectors.h"

#include <deal.II/lac/linear_operator.h>
#include <deal.II/lac/packaged_operation.h>
#include <deal.II/lac/solver_bicgstab.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/solver_gmres.h>
#include <deal.II/lac/solver_minres.h>
#include <deal.II/lac/solver_richardson.h>

using namespace wgmg;

namespace
{
/// Runs `check(system, preconditioner)` on both kinds of system, regular and singular.
template <typename Check>
void for_each_system(const Check &check, const SolverSettings &settings = {})
{
  const test::Case c{2, CellKind::hypercube, {1, GradientSpace::raviart_thomas, {}}, true};
  Problem floating = test::floating_problem();
  floating.material.coefficient = 1.0;
  for (const Problem &problem : {test::mixed_problem(2), floating})
    for (const SystemKind kind : {SystemKind::reduced, SystemKind::full}) {
      const test::Setting setting(c, problem);
      const LinearSystem system(setting.space(), kind);
      SCOPED_TRACE(testing::Message() << "full: " << (kind == SystemKind::full)
                                      << ", singular: " << system.reduced_matrix().is_singular());
      check(system, SystemPreconditioner(system, settings));
    }
}

template <template <typename> class Solver>
void expect_convergence(const double residual = 1e-8, const SolverSettings &settings = {})
{
  const auto check = [=](const LinearSystem &system, const Operator &preconditioner) {
    Vector x;
    system.initialize_dof_vector(x);
    dealii::ReductionControl control(100, 0, 1e-10);
    Solver<Vector>(control).solve(system.matrix(), x, system.rhs(), preconditioner);
    EXPECT_LT(test::distance(test::product(system.matrix(), x), system.rhs()), residual);
  };
  for_each_system(check, settings);
}
} // namespace

TEST(ParallelOwnSolver, MayBeCG)
{
  expect_convergence<dealii::SolverCG>();
}

TEST(ParallelOwnSolver, MayBeGMRES)
{
  expect_convergence<dealii::SolverFGMRES>();

  // Plain GMRES takes the preconditioner for linear, which Gauss-Seidel is to single precision.
  expect_convergence<dealii::SolverGMRES>(1e-4);
  SolverSettings in_double;
  in_double.smoother = "Chebyshev";
  expect_convergence<dealii::SolverGMRES>(1e-8, in_double);
}

TEST(ParallelOwnSolver, MayBeMinRes)
{
  expect_convergence<dealii::SolverMinRes>();
}

TEST(ParallelOwnSolver, MayBeBicgstab)
{
  expect_convergence<dealii::SolverBicgstab>();
}

TEST(ParallelOwnSolver, MayBeRichardson)
{
  expect_convergence<dealii::SolverRichardson>();
}

TEST(ParallelOwnSolver, MayBeAnInverseOperator)
{
  for_each_system([](const LinearSystem &system, const Operator &preconditioner) {
    EXPECT_EQ(system.matrix().m(), system.rhs().size());
    EXPECT_EQ(system.matrix().n(), system.rhs().size());

    const auto a = dealii::linear_operator<Vector>(system.matrix());
    const auto b = dealii::linear_operator<Vector>(a, preconditioner);
    dealii::ReductionControl control(100, 0, 1e-10);
    dealii::SolverCG<Vector> cg(control);
    const Vector x = dealii::inverse_operator(a + a, cg, b) * system.rhs();
    EXPECT_LT(test::distance(2. * a * x, system.rhs()), 1e-8);
  });
}
