// wgmg_race SOLVERS FILE.prm [ENTRY=VALUE]...
//
// Solves the first mesh of a parameter file with each of the SOLVERS, a list such as
// auto,ML,geometric,BoomerAMG,AMG,factorization, and prints a line of JSON for each run.

#include "boomer_amg.h"

#include <wgmg/mesh/domain.h>
#include <wgmg/solver/solve.h>
#include <wgmg/solver/system_preconditioner.h>

#include "base/stopwatch.h"
#include "io/input/read_settings.h"
#include "operators/assemble.h"

#include <iostream>
#include <sstream>

using namespace wgmg;
using namespace wgmg::internal;
using benchmarks::Result;

namespace
{
constexpr int repeats = 3;

Result run_ours(const LinearSystem &system, const std::string &name, SolverSettings settings,
                const SolverContext &context, Vector &x)
{
  if (name == "AMG")
    settings.preconditioner = PreconditionerKind::amg;
  else if (name == "factorization")
    settings.method = Method::direct;
  else if (name != "auto")
    settings.auxiliary_solver = name;

  Stopwatch watch;
  const SystemPreconditioner preconditioner(system, settings, context);
  const double setup_seconds = watch.lap();
  const SolveReport report = solve(system, preconditioner, x, settings);
  return {name, report.steps, setup_seconds, watch.lap(), report.converged};
}

/// The peer gets the matrix in our order, without its zeros, and in the nodal basis. Above degree 0
/// the residuals in the two bases differ, so it stops at our error in the energy norm.
std::vector<Result> run_peer(const LinearSystem &system, SolverSettings settings,
                             const SolverContext &context)
{
  const ReducedData &data = system.reduced_matrix().data();
  const BasisChange change(data, system.kind());
  benchmarks::Task task = {assemble(data, system.kind(), Basis::nodal),
                           std::vector<double>(system.rhs().locally_owned_size()),
                           system.reduced_matrix().block_size(),
                           settings.tolerance,
                           {}};
  change.tested_to_nodal(system.rhs().begin(), task.b.data());
  if (task.block_size == 1)
    return benchmarks::run_boomer_amg(task, repeats);

  Vector x, exact;
  run_ours(system, "auto", settings, context, x);
  settings.tolerance = 1e-14;
  run_ours(system, "auto", settings, context, exact);
  Vector product(x);
  const auto energy_of_error = [&] {
    x -= exact;
    system.matrix().vmult(product, x);
    return x * product;
  };
  task.is_accurate = [&, goal = energy_of_error()](const double *nodal) {
    change.values_to_modal(nodal, x.begin());
    return energy_of_error() <= goal;
  };
  return benchmarks::run_boomer_amg(task, repeats);
}

template <int dim>
void race(const RunSettings &settings, const std::string &solvers)
{
  const Domain<dim> domain(settings.mesh, MPI_COMM_WORLD, Refinements::uniform_only);
  const WeakSpace<dim> space(domain, settings.problem, settings.discretization);
  const LinearSystem system(space, settings.system);
  const SolverContext context{[&] { return domain.ancestry(); }, {}};

  std::istringstream names(solvers);
  for (std::string name; std::getline(names, name, ',');) {
    std::vector<Result> results;
    Vector x;
    if (name == "BoomerAMG")
      results = run_peer(system, settings.solver, context);
    else
      for (int run = 0; run < (name == "AMG" || name == "factorization" ? 1 : repeats); ++run)
        results.push_back(run_ours(system, name, settings.solver, context, x));
    if (space.table().communicator().rank() > 0)
      continue;
    for (const Result &result : results)
      std::cout << R"({"solver": ")" << result.solver << R"(", "cells": )" << space.n_cells()
                << R"(, "unknowns": )" << system.n_unknowns() << R"(, "steps": )" << result.steps
                << R"(, "setup": )" << result.setup_seconds << R"(, "solve": )"
                << result.solve_seconds << R"(, "reached_goal": )" << result.reached_goal << "}"
                << std::endl;
  }
}
} // namespace

int main(int argc, char **argv)
try {
  if (argc < 3)
    throw std::invalid_argument("usage: wgmg_race SOLVERS FILE.prm [ENTRY=VALUE]...");
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const RunSettings settings = read_settings(argv[2], {argv + 3, argv + argc});
  if (settings.mesh.dim == 2)
    race<2>(settings, argv[1]);
  else
    race<3>(settings, argv[1]);
} catch (const std::exception &error) {
  std::cerr << "error: " << error.what() << '\n';
  return 1;
}
