// Every choice that `auto` makes. doc/solver.md shows them as one table.

#include "solver/planning/survey.h"

namespace wgmg::internal
{
namespace
{
using Space = AuxiliarySpaceKind;

/// Each function decides one part of the plan, from the survey and the parts before it.
struct Planner
{
  bool is_stretched() const { return survey.stretched_share > limits.few_stretched; }
  bool is_rough() const { return is_stretched() || survey.jump > limits.rough_jump; }
  bool is_multiplicative() const
  {
    return plan.preconditioner == PreconditionerKind::multiplicative;
  }

  /// A space on vertices takes few steps, but dear ones if it needs lines or splits many vertices.
  Space automatic_space() const
  {
    // Polytopes have several vertices to a cell, and so the cells make the smaller space.
    if (survey.has_polytopes)
      return Space::two_point;
    if (survey.face_size > 1)
      return Space::split;
    if (survey.distortion < limits.two_point_distortion &&
        (is_stretched() || (is_rough() && survey.jump_share > limits.many_jumps)))
      return Space::two_point;

    // On an M-matrix, classical multigrid follows the strong couplings with less work than lines
    // do, unless these cross flat cells in even layers.
    const bool names_no_part =
        plan.smoother == "auto" && plan.smoothing_steps == 0 && plan.amg_settings_file.empty() &&
        !is_multiplicative() &&
        (plan.auxiliary_solver == "auto" || plan.auxiliary_solver == "classical");
    const bool lines_are_dear = survey.dim == 2 || survey.needle_share > limits.ruling_share ||
                                survey.jump_share > limits.broken_lines;
    const bool is_m_matrix = survey.obtuse_share < limits.few_obtuse;
    return names_no_part && survey.stretched_share > limits.ruling_share && is_m_matrix &&
                   lines_are_dear
               ? Space::faces
               : Space::split;
  }

  bool has_vertex_space() const
  {
    return plan.auxiliary_space == Space::split || plan.auxiliary_space == Space::conforming;
  }

  void choose_space()
  {
    if (plan.auxiliary_space == Space::faces && survey.face_size > 1) {
      plan.auxiliary_space = Space::split;
      tell("the space of the faces needs one unknown on each, so the split space takes its place.");
    }
    if (plan.auxiliary_space == Space::automatic)
      plan.auxiliary_space = automatic_space();
    plan.splits_at_weak_faces = plan.auxiliary_space == Space::split && survey.dim == 3 &&
                                is_stretched() && !survey.has_polytopes;

    const bool needs_sweeps = plan.preconditioner == PreconditionerKind::automatic &&
                              survey.has_polytopes && plan.auxiliary_space == Space::two_point;
    if (!has_vertex_space() && survey.face_size == 1 && plan.smoother == "auto" &&
        plan.smoothing_steps == 0 && !is_multiplicative() && !needs_sweeps) {
      plan.preconditioner = PreconditionerKind::additive;
      plan.smoother.clear();
    } else if (plan.preconditioner == PreconditionerKind::automatic)
      plan.preconditioner = PreconditionerKind::multiplicative;

    // On field grids, a second sweep halves the steps at about the same time.
    if (needs_sweeps && is_stretched() && plan.smoothing_steps == 0)
      plan.smoothing_steps = 2;
  }

  /// Trilinos, but where our own cycles are at least 1.25 times as fast: off the vertices, on
  /// stretched cells, and on refined meshes.
  void choose_auxiliary_solver()
  {
    std::string &name = plan.auxiliary_solver;
    if (name == "auto" && !plan.amg_settings_file.empty())
      name = "ML";
    else if (name == "auto" && (!has_vertex_space() || is_stretched()))
      name = "classical";
    if (name != "auto" && name != "geometric")
      return;

    const auto [ancestry, is_refined] = survey.history();
    if (name == "auto" && is_refined && survey.skewed_share > limits.many_skewed) {
      name = "classical";
      plan.auxiliary_cycles = survey.face_size > 1 ? 2 : 1;
      return;
    }
    const bool is_wanted =
        name == "geometric" || (is_refined && !is_rough() && !survey.is_periodic);
    if (is_wanted && ancestry && has_vertex_space() &&
        (plan.auxiliary_space == Space::conforming || !survey.splits_vertices(plan))) {
      name = "geometric";
      plan.ancestry = ancestry;
      return;
    }
    const std::string algebraic =
        plan.amg_settings_file.empty() && (is_refined || !has_vertex_space()) ? "classical" : "ML";
    if (std::exchange(name, algebraic) == "geometric")
      tell(
          "the geometric solver needs the refinement history and one unknown for each vertex, so " +
          name + " takes its place.");
  }

  /// The conforming space keeps the plain cycle, which is the paper's. Where most cells are
  /// stretched, lines do the work.
  void choose_slivers()
  {
    if (survey.has_simplices && is_multiplicative() && plan.auxiliary_space != Space::conforming &&
        plan.precision != Precision::full && survey.stretched_share < limits.ruling_share)
      if (Survey::Cells slivers = survey.slivers(limits.sliver); slivers.share > 0)
        plan.slivers = std::move(slivers.flags);
  }

  const char *automatic_smoother(const Survey::Cells &difficult) const
  {
    if (plan.precision == Precision::full) // only lines work in double precision
      return "lines";
    if (difficult.share == 0)
      return survey.face_size > 2 && is_multiplicative() && !is_rough() && !plan.slivers &&
                     survey.quick_share > limits.quick_products
                 ? "Chebyshev"
                 : "Gauss-Seidel";
    // Above degree 0, a jump within a cell couples all its faces, which no line can follow.
    if (survey.face_size > 1 && survey.inner_jump > limits.anisotropy &&
        difficult.unknowns < limits.factored_patch[survey.dim - 2])
      return "local direct";
    return difficult.share < limits.ruling_share ? "local lines" : "lines";
  }

  void choose_smoother()
  {
    if (plan.smoother != "auto" && !plan.has_patch())
      return;
    Survey::Cells difficult =
        survey.difficult_cells((is_stretched() ? 1 : limits.worst_of_few) * limits.anisotropy);
    if (plan.smoother == "auto")
      plan.smoother = automatic_smoother(difficult);
    plan.patch = std::move(difficult.flags);
  }

  void tell(const std::string &text) const
  {
    if (note)
      note(text);
  }

  const Survey &survey;
  const Thresholds &limits;
  const std::function<void(const std::string &)> &note;
  SolverPlan &plan;
};
} // namespace

SolverPlan plan_for(const Survey &survey, const SolverSettings &settings,
                    const std::function<void(const std::string &)> &note, const Thresholds &limits)
{
  SolverPlan plan;
  static_cast<SolverSettings &>(plan) = settings;
  if (plan.is_self_contained()) // the settings were a plan once
    plan.smoother = "auto";
  plan.precision = survey.contrast > limits.full_precision    ? Precision::full
                   : survey.contrast > limits.mixed_precision ? Precision::mixed
                                                              : Precision::single;

  Planner planner{survey, limits, note, plan};
  if (plan.has_auxiliary_space()) {
    planner.choose_space();
    planner.choose_auxiliary_solver();
  }
  planner.choose_slivers();
  planner.choose_smoother();
  return plan;
}
} // namespace wgmg::internal
