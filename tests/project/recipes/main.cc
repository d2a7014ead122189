// Runs the recipes of doc/library.md, which test_install.py puts beside this file, and checks what
// each of them leaves.

#include <wgmg/fe/dof_values.h>
#include <wgmg/io/vtu.h>
#include <wgmg/mesh/domain.h>
#include <wgmg/mesh/shapes.h>
#include <wgmg/operators/mass_operator.h>
#include <wgmg/operators/unknowns.h>
#include <wgmg/operators/weak_functions.h>
#include <wgmg/postprocess/estimator.h>
#include <wgmg/postprocess/probes.h>
#include <wgmg/postprocess/totals.h>
#include <wgmg/problem/formula.h>
#include <wgmg/solver/dof_preconditioner.h>
#include <wgmg/solver/gauss_seidel.h>
#include <wgmg/solver/preconditioners.h>
#include <wgmg/solver/solve.h>
#include <wgmg/solver/system_preconditioner.h>

#include "own_assembly.h"

#include <deal.II/base/function_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_renumbering.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_face.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/linear_operator.h>
#include <deal.II/lac/packaged_operation.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/data_out.h>

#include <filesystem>

namespace
{
bool has_failed = false;

void expect_near(const std::string &what, const double found, const double wanted,
                 const double tolerance)
{
  if (std::abs(found - wanted) <= tolerance)
    return;
  std::cerr << what << " is " << found << ", and not " << wanted << '\n';
  has_failed = true;
}

wgmg::Totals solve_for_totals(const wgmg::WeakSpaceBase &space)
{
  const wgmg::LinearSystem system(space);
  wgmg::Vector x;
  wgmg::solve(system, wgmg::SystemPreconditioner(system), x);
  wgmg::Totals totals = wgmg::totals(wgmg::Flux(system.solution(x)));
  expect_near("an imbalance", totals.imbalance, 0, 1e-5);
  return totals;
}

double relative_residual(const wgmg::LinearSystem &system, const wgmg::Vector &x)
{
  wgmg::Vector residual(x);
  system.matrix().vmult(residual, x);
  residual -= system.rhs();
  return residual.l2_norm() / system.rhs().l2_norm();
}

/// A serial program's own system for -div(grad u) = 1.
struct OwnSystem
{
  OwnSystem()
  {
    using namespace dealii;
    GridGenerator::hyper_cube(mesh);
    mesh.refine_global(4);
    dofs.distribute_dofs(FESystem<2>(FE_DGQ<2>(1), 1, FE_FaceQ<2>(1), 1));
    DoFRenumbering::random(dofs);
    AffineConstraints<double> constraints;
    for (const auto fixed : DoFTools::extract_boundary_dofs(dofs))
      constraints.add_line(fixed);
    constraints.close();
    DynamicSparsityPattern couplings(dofs.n_dofs());
    DoFTools::make_sparsity_pattern(dofs, couplings);
    pattern.copy_from(couplings);
    matrix.reinit(pattern);
    rhs.reinit(dofs.n_dofs());
    u.reinit(dofs.n_dofs());
    wgmg::test::assemble_poisson(dofs, constraints, matrix, rhs);
  }

  dealii::Triangulation<2> mesh;
  dealii::DoFHandler<2> dofs{mesh};
  dealii::SparsityPattern pattern;
  dealii::SparseMatrix<double> matrix;
  dealii::Vector<double> rhs, u;
};

void run_recipes()
{
  constexpr double torsion = 0.03514425; // the integral of u for -div(grad u) = 1 on the square
  const auto total = [](const double own) {
    return dealii::Utilities::MPI::sum(own, MPI_COMM_WORLD);
  };

#include "your_own_mesh_and_functions_1.inc"
  expect_near("the cells", space.n_cells(), 1024, 0);
#include "your_own_mesh_and_functions_2.inc"
  const std::array<double, 3> corner = {1, 1, 0};
  double coefficient = 0;
  problem.material.coefficient.evaluate(2, 1, corner.data(), &coefficient);
  expect_near("the coefficient", coefficient, 3, 1e-14);
#include "reactions_and_contacts_1.inc"
  expect_near("the contacts", solve_for_totals(layered_space).contact_flow.size(), 1, 0);
#include "elements_and_polytopes_1.inc"
  expect_near("the integral on polygons", solve_for_totals(polygons).integral, torsion, 1e-4);

#include "solving_1.inc"
  expect_near("the reported residual", report.residual, relative_residual(system, x), 1e-12);
#include "solving_2.inc"
  expect_near("the imbalance", wgmg::totals(flux).imbalance, 0, settings.imbalance_goal);
#include "solving_3.inc"
  expect_near("the residual of deal.II's CG", relative_residual(system, x), 0, 1e-9);
  x = 0;
#include "solving_4.inc"
  expect_near("the residual of the inverse operator", relative_residual(system, x), 0, 1e-9);

#include "output_1.inc"
  MPI_Barrier(MPI_COMM_WORLD);
  expect_near("the files of the fields", std::filesystem::exists("fields.pvtu"), 1, 0);
#include "output_2.inc"
  expect_near("the size of the vector", values.size(), space.dof_handler().n_dofs(), 0);
#include "output_3.inc"
  const std::vector<double> beside = wgmg::point_values(solution, {{0.29, 0.4, 0}, {0.31, 0.4, 0}});
  expect_near("u at a point", u_there[0], (beside[0] + beside[1]) / 2, 1e-3);
  expect_near("the flux at a point", flux_there[0][0], 2.5 * (beside[0] - beside[1]) / 0.02, 0.02);

#include "weak_functions_as_data_1.inc"
  const wgmg::Totals stepped = wgmg::totals(wgmg::Flux(after));
  expect_near("the heat that a step loses", 1. / 6 - stepped.integral, tau * stepped.outflow[0],
              1e-8);
#include "weak_functions_as_data_2.inc"
  solve_for_totals(picard_space);
#include "weak_functions_as_data_3.inc"
  expect_near("the mass product", unknowns * moments, wgmg::l2_product(after, after), 1e-12);

  OwnSystem own;
  auto &[own_mesh, dofs, pattern, matrix, rhs, u] = own;
#include "a_matrix_that_you_assemble_with_deal_ii_1.inc"
  expect_near("the steps on one's own matrix", own_control.last_step(), 8, 7);
#include "a_matrix_that_you_assemble_with_deal_ii_2.inc"
  expect_near("the integral of one's own solution", wgmg::totals(own_flux).integral, torsion, 1e-6);

#include "your_own_auxiliary_space_1.inc"
  expect_near("the residual with one's own space", relative_residual(system, x), 0, 2e-8);
  const unsigned int without = wgmg::solve(system, smoother, x).steps;
  expect_near("the steps with one's own space", own_report.steps, 0, 0.5 * without);
#include "your_own_auxiliary_space_2.inc"
  expect_near("the ratio of the traces", total(by_cells) / total(by_rows), 1, 1e-12);

#include "refining_your_own_mesh_1.inc"
  double flagged = 0;
  next = 0;
  for (const auto &cell : mesh.active_cell_iterators())
    if (cell->is_locally_owned())
      flagged += estimate.squares[next++] * (cell->refine_flag_set() ? 1 : 0);
  expect_near("the marked share", total(flagged) / (estimate.total * estimate.total), 0.75, 0.25);
  expect_near("the marked cells", total(std::count(marked.begin(), marked.end(), true)), 0,
              0.1 * space.n_cells());
}
} // namespace

int main(int argc, char **argv)
try {
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  run_recipes();
  return has_failed ? 1 : 0;
} catch (const std::exception &error) {
  std::cerr << error.what() << '\n';
  return 1;
}
