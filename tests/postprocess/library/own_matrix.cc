// A program that assembles its own matrix with deal.II, and takes only our preconditioner.

#include <wgmg/operators/weak_functions.h>
#include <wgmg/postprocess/totals.h>
#include <wgmg/solver/dof_preconditioner.h>

#include "support/bad_input.h"
#include "support/own_assembly.h"
#include "support/vectors.h"

#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_renumbering.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_face.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>

#include <gmock/gmock.h>

namespace
{
wgmg::Problem unit_source_problem()
{
  wgmg::Problem problem;
  problem.material.source = 1.0;
  problem.boundary = {wgmg::BoundaryType::dirichlet, 2.0};
  return problem;
}

template <int dim>
struct OwnProgram
{
  OwnProgram(const unsigned int degree, const unsigned int refinements, const bool hangs = false)
      : mesh(MPI_COMM_WORLD), dofs(mesh)
  {
    using namespace dealii;
    GridGenerator::hyper_cube(mesh);
    mesh.refine_global(refinements);
    for (const auto &cell : mesh.active_cell_iterators())
      if (hangs && cell->is_locally_owned() && cell->center().norm() < 0.6)
        cell->set_refine_flag();
    mesh.execute_coarsening_and_refinement();
    dofs.distribute_dofs(FESystem<dim>(FE_DGQ<dim>(degree), 1, FE_FaceQ<dim>(degree), 1));
    DoFRenumbering::Cuthill_McKee(dofs);

    constraints.reinit(DoFTools::extract_locally_relevant_dofs(dofs));
    DoFTools::make_hanging_node_constraints(dofs, constraints);
    for (const auto &cell : dofs.active_cell_iterators())
      for (const auto &face : cell->face_iterators())
        if (!cell->is_artificial() && face->at_boundary())
          for (unsigned int i = 0; i < dofs.get_fe().n_dofs_per_face(); ++i) {
            constraints.add_line(face->dof_index(i));
            constraints.set_inhomogeneity(face->dof_index(i), 2);
          }
    constraints.close();

    TrilinosWrappers::SparsityPattern pattern(dofs.locally_owned_dofs(), MPI_COMM_WORLD);
    DoFTools::make_sparsity_pattern(dofs, pattern, constraints, false);
    pattern.compress();
    matrix.reinit(pattern);
    rhs.reinit(dofs.locally_owned_dofs(), MPI_COMM_WORLD);
    x.reinit(rhs);
    wgmg::test::assemble_poisson(dofs, constraints, matrix, rhs);
  }

  template <typename Preconditioner>
  unsigned int steps(const Preconditioner &preconditioner)
  {
    dealii::SolverControl control(1000, 1e-8 * rhs.l2_norm());
    x = 0;
    dealii::SolverCG<dealii::TrilinosWrappers::MPI::Vector>(control).solve(matrix, x, rhs,
                                                                           preconditioner);
    constraints.distribute(x);
    return control.last_step();
  }

  unsigned int our_steps()
  {
    return steps(wgmg::DoFPreconditioner<dim>(dofs, matrix, unit_source_problem()));
  }

  dealii::parallel::distributed::Triangulation<dim> mesh;
  dealii::DoFHandler<dim> dofs;
  dealii::AffineConstraints<double> constraints;
  dealii::TrilinosWrappers::SparseMatrix matrix;
  dealii::TrilinosWrappers::MPI::Vector rhs, x;
};

template <int dim>
void expect_flat_steps(const unsigned int degree, const unsigned int finest, const bool hangs)
{
  std::vector<unsigned int> ours;
  for (unsigned int refinements = finest - 2; refinements <= finest; ++refinements) {
    OwnProgram<dim> program(degree, refinements, hangs);
    dealii::TrilinosWrappers::PreconditionAMG ml;
    ml.initialize(program.matrix);
    const unsigned int theirs = program.steps(ml);
    ours.push_back(program.our_steps());
    if (dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      std::cout << dim << "D, degree " << degree << (hangs ? ", hanging faces, " : ", ")
                << program.dofs.n_dofs() << " unknowns: " << ours.back() << " steps, and " << theirs
                << " with ML\n";
  }
  EXPECT_LE(ours[2], ours[1] + 2);
  EXPECT_LE(ours[2], 20);
}
} // namespace

TEST(ParallelOwnMatrix, TakesFlatSteps)
{
  expect_flat_steps<2>(0, 7, false);
  expect_flat_steps<2>(1, 6, false);
  expect_flat_steps<2>(2, 6, false);
  expect_flat_steps<2>(1, 6, true);
  expect_flat_steps<3>(0, 5, false);
  expect_flat_steps<3>(1, 4, false);
}

TEST(ParallelOwnMatrix, HasOurSolution)
{
  using namespace wgmg;
  OwnProgram<2> program(1, 3);
  program.our_steps();
  const WeakSpace<2> space(program.mesh, unit_source_problem(),
                           {1, GradientSpace::raviart_thomas, {}});
  const Solution theirs = from_dof_values(space, program.dofs, program.x);
  const Solution error = theirs - test::solve_closely(LinearSystem(space));
  EXPECT_LT(energy_product(Flux(error), error), 1e-12);
  EXPECT_LT(l2_product(error, error), 1e-14);
  EXPECT_LT(totals(Flux(theirs)).imbalance, 1e-5);
}

TEST(ParallelOwnMatrix, NeedsTheDirichletFacesOfTheMatrix)
{
  const OwnProgram<2> program(0, 2);
  EXPECT_THAT(wgmg::testing_input::error_of(
                  [&] { wgmg::DoFPreconditioner<2>(program.dofs, program.matrix, {}); }),
              testing::HasSubstr("has no Dirichlet condition in the Problem"));
}
