#pragma once

#include <wgmg/fe/discretization.h>
#include <wgmg/mesh/coarse_mesh.h>
#include <wgmg/operators/system_kind.h>
#include <wgmg/problem/problem.h>
#include <wgmg/solver/solver_settings.h>

#include <optional>

namespace wgmg::internal
{
struct RefinementSettings
{
  bool adaptive = false;
  unsigned int cycles = 1;
  double bulk_fraction = 0.4;
  GlobalIndex maximum_unknowns = 0; ///< 0: no limit
  double target_estimate = 0;
};

struct OutputSettings
{
  std::string directory = "output";
  bool fields = true;
  bool matrices = false;
  std::vector<Position> probe_points;
  std::string probe_origin; ///< the file, line and entry, for errors
};

/// All that a parameter file says, checked against its mesh.
struct RunSettings
{
  CoarseMesh mesh; ///< its `refinements` include the initial ones
  Problem problem;
  std::optional<ExactSolution> exact_solution;
  Discretization discretization;
  SystemKind system = SystemKind::reduced;
  SolverSettings solver;
  RefinementSettings refinement;
  OutputSettings output;

  /// Every entry as used, as a parameter file that repeats the run from any folder.
  std::string as_used;

  /// What the user should know about the input; each starts with "note: " or "warning: ".
  std::vector<std::string> remarks;

  /// The absolute paths of all files that were read.
  std::vector<std::string> input_files;
};
} // namespace wgmg::internal
