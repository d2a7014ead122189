#pragma once

#include <wgmg/fe/discretization.h>
#include <wgmg/mesh/coarse_mesh.h>
#include <wgmg/operators/system_kind.h>
#include <wgmg/problem/problem.h>
#include <wgmg/solver/solver_settings.h>

namespace dealii
{
class ParameterHandler;
}

namespace wgmg
{
/// What the entries of a parameter file say about the problem and its solver.
struct Settings
{
  CoarseMesh mesh; ///< its `refinements` include the initial ones
  Problem problem;
  std::optional<ExactSolution> exact_solution;
  Discretization discretization;
  SystemKind system = SystemKind::reduced;
  SolverSettings solver;

  /// What the user should know about the input; each starts with "note: " or "warning: ".
  std::vector<std::string> remarks;

  /// The absolute paths of all files that were read.
  std::vector<std::string> input_files;
};

/// Declares the entries behind Settings in the current subsection of a handler of your own. A
/// handler must know its subsections before it reads, so `named` lists titles such as "Boundary
/// left".
void declare_parameters(dealii::ParameterHandler &prm, const std::vector<std::string> &named = {});

/// Reads these entries, with the mesh and the tables that they name, from the same subsection.
/// Paths start at the working directory. Throws InputError.
Settings read_parameters(dealii::ParameterHandler &prm, const std::vector<std::string> &named = {});
} // namespace wgmg
