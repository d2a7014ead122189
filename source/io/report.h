#pragma once

#include <wgmg/base/types.h>
#include <wgmg/postprocess/error_norms.h>

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>
#include <wgmg/postprocess/discrete_errors.h>
#include <wgmg/postprocess/value_ranges.h>

namespace wgmg::internal
{
using NamedTexts = std::vector<std::pair<std::string, std::string>>;

/// Wall times that add up to one cycle.
struct CycleSeconds
{
  double mesh = 0, assemble = 0, setup = 0, solve = 0, postprocess = 0, output = 0;

  double total() const { return mesh + assemble + setup + solve + postprocess + output; }
};

/// What a run found on one mesh. The members are the keys of `summary.json`.
struct CycleReport
{
  GlobalIndex cells = 0;
  GlobalIndex unknowns = 0;
  double measure = 0;
  unsigned int steps = 0;
  double residual = 0;
  std::optional<double> condition_number;
  double integral = 0;
  std::vector<std::pair<std::string, double>> outflow;
  double imbalance = 0;
  double estimate = 0;
  std::vector<double> probes;
  std::optional<ErrorNorms> errors;
  std::vector<std::vector<double>> effective_coefficient; ///< its rows, if it was asked for
  std::optional<double> error_bound;
  std::vector<double> point_values;
  double minimum = 0, maximum = 0;
  double h = 0, energy = 0;
  std::optional<DiscreteErrors> discrete_errors;
  std::optional<double> continuous_l2_error;

  /// A lower and an upper value: for each axis, and for the flow between two constant values.
  std::vector<std::array<double, 2>> effective_bounds;
  std::optional<std::array<double, 2>> outflow_bounds;
  std::vector<std::pair<std::string, ValueRange>> boundary_values, material_values;
  std::vector<double> residuals;
  std::optional<std::array<double, 2>> eigenvalues;

  CycleSeconds seconds;

  /// The parts of the preconditioner, under their keys. Those that it lacks are empty.
  NamedTexts solver;

  /// Further figures, for benchmarks, under the key `details`.
  std::vector<std::pair<std::string, double>> details;
};

/// The continuous solution at a point of a probe line; not a number outside the mesh.
struct LinePoint
{
  std::size_t line; ///< from 1 on
  double distance;
  Position position;
  double value;
};

enum class RunStatus
{
  running,
  solved,
  not_converged,
  interrupted,
  failed,
  pending ///< a run of a study that has not begun
};

/// The last mesh and its solution, each as an `svg` element.
struct Pictures
{
  std::string mesh, solution;
};

struct RunReport
{
  RunStatus status = RunStatus::running;
  int ranks = 1;
  GlobalIndex peak_memory_bytes = 0;
  std::vector<CycleReport> cycles;
  std::vector<std::string> warnings;

  std::vector<Position> probe_points;
  std::string version;
  int dim = 2;
  Discretization element;
  bool is_uniform = false; ///< whether the meshes are not adaptive, so that errors fall with h

  std::string title;                ///< the name of the parameter file
  NamedTexts entries;               ///< those that it sets
  std::vector<std::string> columns; ///< the keys that the user chose for the tables, if any
  std::shared_ptr<const Pictures> pictures;

  /// The best rate of the energy error against the unknowns: it falls as N^-ideal_rate().
  double ideal_rate() const { return double(element.order()) / dim; }
};

struct StudyRun
{
  NamedTexts varied;
  std::string directory; ///< within that of the study
  RunReport report;
  std::string error;
};

using Study = std::vector<StudyRun>;
} // namespace wgmg::internal
