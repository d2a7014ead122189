#pragma once

#include "solver/planning/thresholds.h"
#include <wgmg/solver/solver_plan.h>

namespace wgmg::internal
{
/// What makes a problem hard for a solver. All ranks find the same numbers.
struct Survey
{
  int dim = 2;
  bool has_simplices = true;
  bool has_polytopes = false;
  std::size_t face_size = 1; ///< the unknowns of a face
  bool is_periodic = false;

  double contrast = 1;   ///< of the coefficient, over the whole mesh
  double jump = 1;       ///< the largest, as a ratio across a face
  double inner_jump = 1; ///< likewise within a cell
  double jump_share = 0; ///< of the faces, across which it is not similar

  // Shares of the cells:
  double stretched_share = 0;
  double needle_share = 0; ///< those with weak sides
  double obtuse_share = 0;
  double skewed_share = 0; ///< hypercubes with angles far from right ones
  double quick_share = 0;  ///< see CellLoop::share_of_quick_batches()

  /// A mean of HalfTransmissibilities::distortion that stresses the worst cells.
  double distortion = 1;

  /// Some of the rank's cells, and how many there are on all ranks.
  struct Cells
  {
    std::vector<bool> flags;
    double share = 0;
    double unknowns = 0; ///< on their faces
  };

  // These take time, and so are asked only if they matter. They are collective.

  /// The cells with strongly coupled unknowns: those of at least the given anisotropy, those within
  /// which the coefficient jumps, and at high contrast those with hanging faces.
  std::function<Cells(double)> difficult_cells;
  /// The simplices of at least the given flatness().
  std::function<Cells(double)> slivers;
  /// Whether the split space of a plan has more unknowns than the conforming one.
  std::function<bool(const SolverPlan &)> splits_vertices;
  /// The refinement history, which may be null, and whether it has made most of the vertices.
  std::function<std::pair<std::shared_ptr<const Ancestry>, bool>()> history;
};

/// The numbers are measured at the first call and kept with the matrix. The functions refer to the
/// arguments. Collective.
Survey survey_of(const ReducedOperator &matrix, const SolverContext &context);

/// Decides every `auto`. It tells `note` where a named choice cannot be followed.
SolverPlan plan_for(const Survey &survey, const SolverSettings &settings,
                    const std::function<void(const std::string &)> &note,
                    const Thresholds &limits = {});
} // namespace wgmg::internal
