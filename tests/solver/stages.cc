#include <wgmg/problem/formula.h>
#include <wgmg/solver/auxiliary_solver.h>
#include <wgmg/solver/chebyshev.h>
#include <wgmg/solver/gauss_seidel.h>
#include <wgmg/solver/jacobi.h>
#include <wgmg/solver/preconditioners.h>
#include <wgmg/solver/stages.h>

#include "fe/cell_table.h"
#include "operators/face_rows.h"
#include "solver/stages/stages.h"
#include "support/cases.h"
#include "support/vectors.h"

using namespace wgmg;
using namespace wgmg::internal;

namespace
{
std::vector<bool> two_of_three_cells(const WeakSpaceBase &space)
{
  std::vector<bool> chosen(space.table().n_cells);
  for (std::size_t cell = 0; cell < chosen.size(); ++cell)
    chosen[cell] = cell % 3 != 1;
  return chosen;
}

unsigned int steps_with(const LinearSystem &system, const Smoother &smoother)
{
  const AuxiliarySpace space(system.reduced_matrix());
  const auto solver = make_auxiliary_solver(space);
  const AuxiliaryCorrection correction(space, *solver);
  Vector x;
  const SolveReport report = solve(system, MultiplicativePreconditioner(smoother, correction), x);
  EXPECT_TRUE(report.converged);
  return report.steps;
}

template <typename Base>
struct EmptySubclass : Base
{
  using Base::Base;
};

template <typename Base, typename... Arguments>
void expect_steps_of_base(const LinearSystem &system, const Arguments &...arguments)
{
  EXPECT_EQ(steps_with(system, EmptySubclass<Base>(system.reduced_matrix(), arguments...)),
            steps_with(system, Base(system.reduced_matrix(), arguments...)));
}

/// Tetrahedra of which many are slivers.
const test::Case with_slivers = {3, CellKind::simplex, {}, false, 1};
constexpr double sliver_distortion = 0.33;
} // namespace

TEST(ParallelStage, KeepsTheResidualLowersTheEnergyAndHasATranspose)
{
  test::for_each_mesh([](const test::Case &c) {
    const test::Setting setting(c, test::mixed_problem(c.dim));
    const LinearSystem system(setting.space());
    const FaceRows own_cells(system.reduced_matrix().data());
    const SummedRows rows(own_cells);
    const CellTable &table = setting.space().table();
    const std::vector<bool> chosen = two_of_three_cells(setting.space());
    const Vector b = test::random_vector(system, 3), other = test::random_vector(system, 4);
    for (const auto &stage :
         {make_sliver_stage(table, chosen, rows), make_patch_stage(table, chosen, rows, false),
          make_patch_stage(table, chosen, rows, true)}) {
      Vector x(b), y(b), residual(b);
      x = y = 0;
      stage->forward(x, residual);
      const Vector product = test::product(system.matrix(), x);
      residual += product;
      EXPECT_LT(test::distance(residual, b), 1e-9);
      EXPECT_LT(x * product, 2 * (x * b));
      stage->backward(y, other);
      EXPECT_NEAR(y * b, x * other, 1e-9 * (x * b));
    }
  });
}

TEST(ParallelStagedSmoother, HasTheResidualOfTheMatrixAndATransposeWithPatchesInEveryPrecision)
{
  test::for_each_mesh([](const test::Case &c) {
    const test::Setting setting(c, test::mixed_problem(c.dim));
    const LinearSystem system(setting.space());
    const Vector b = test::random_vector(system, 3), start = test::random_vector(system, 4);
    SolverPlan plan;
    plan.patch = two_of_three_cells(setting.space());
    for (const std::string &name : smoother_names())
      for (const Precision precision : {Precision::single, Precision::mixed, Precision::full}) {
        plan.smoother = name;
        plan.precision = precision;
        plan.slivers = precision == Precision::mixed ? std::optional(plan.patch) : std::nullopt;
        if (precision != Precision::single && (name == "auto" || c.discretization.degree > 1))
          continue;
        SCOPED_TRACE(name + " in precision " + std::to_string(int(precision)));
        const auto smoother = make_smoother(plan, system.reduced_matrix());
        Vector x(b), residual(b), y(b);
        smoother->pre_smooth(x, residual, b);
        residual += test::product(system.matrix(), x);
        EXPECT_LT(test::distance(residual, b), precision == Precision::full ? 1e-10 : 1e-4);

        y = 0;
        smoother->post_smooth(y, start);
        EXPECT_NEAR(y * b, x * start, 1e-4 * std::sqrt((x * b) * (y * start)));

        Vector again = x;
        smoother->post_smooth(again, test::product(system.matrix(), x));
        EXPECT_LT(test::distance(again, x), 1e-4);
        EXPECT_LT(estimate_spectrum(system.matrix(), *smoother, b, 10).largest, 1.9);
      }
  });
}

TEST(ParallelSmoother, HasTheStepsOfItsEmptySubclass)
{
  const test::Setting setting(with_slivers, test::mixed_problem(3), sliver_distortion);
  const LinearSystem system(setting.space());
  const SolverPlan plan = make_solver_plan(system.reduced_matrix());
  ASSERT_TRUE(plan.slivers);
  expect_steps_of_base<GaussSeidel>(system);
  expect_steps_of_base<GaussSeidel>(system, plan);
  expect_steps_of_base<LineGaussSeidel>(system);
  expect_steps_of_base<Jacobi>(system);
  expect_steps_of_base<Chebyshev>(system);
}

TEST(ParallelStagedSmoother, SavesStepsWithAnySmoother)
{
  const test::Setting setting(with_slivers, test::mixed_problem(3), sliver_distortion);
  const LinearSystem system(setting.space());
  const ReducedOperator &matrix = system.reduced_matrix();
  const EmptySubclass<Jacobi> own(matrix);
  const unsigned int alone = steps_with(system, own);

  SolverPlan with_jacobi_step, with_patch;
  with_jacobi_step.jacobi_weight = 0.5;
  with_patch.smoother = "local direct";
  with_patch.patch = two_of_three_cells(setting.space());
  for (const SolverPlan &plan : {make_solver_plan(matrix), with_jacobi_step, with_patch})
    EXPECT_LT(steps_with(system, StagedSmoother(matrix, own, plan)), alone);
}

TEST(Smoother, IsMadeFromAPlanThatNeedsNone)
{
  Problem problem = test::mixed_problem(2);
  problem.material.coefficient = parse_field("2500; 1");
  const test::Setting setting({2, CellKind::hypercube, {}, false, 2}, problem, 0);
  const LinearSystem system(setting.space());
  const SolverPlan plan = make_solver_plan(system.reduced_matrix());
  ASSERT_TRUE(plan.is_self_contained());
  EXPECT_LE(steps_with(system, *make_smoother(plan, system.reduced_matrix())), 15U);
}
