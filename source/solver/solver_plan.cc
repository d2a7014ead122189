// Every choice that `auto` makes from a Survey. doc/method.md gives the reasons.

#include <wgmg/solver/solver_plan.h>

#include "solver/auxiliary/two_point_space.h"
#include "solver/auxiliary/vertex_components.h"
#include "solver/auxiliary/vertex_numbering.h"
#include "solver/cell_conductances.h"
#include "solver/survey.h"

namespace wgmg
{
using namespace internal;

namespace
{
class Planner
{
public:
  Planner(const ReducedData &data, const SolverContext &context, SolverPlan &plan)
      : data(data), comm(data.space.table().communicator()), context(context), survey(data),
        plan(plan)
  {
    plan.precision = survey.contrast > 1e12  ? Precision::full
                     : survey.contrast > 1e3 ? Precision::mixed
                                             : Precision::single;
    if (plan.has_auxiliary_space()) {
      choose_space();
      choose_auxiliary_solver();
    }
    // The conforming space keeps the plain cycle, which is the paper's.
    const bool may_do_more = plan.preconditioner == PreconditionerKind::multiplicative &&
                             plan.auxiliary_space != AuxiliarySpaceKind::conforming &&
                             plan.precision != Precision::full &&
                             data.space.element().cell.is_simplex();
    if (may_do_more)
      plan.slivers = survey.slivers(5, 0.15);
    choose_smoother();
    if (plan.smoother != "Gauss-Seidel" && !has_patch() &&
        (plan.smoother != "lines" || survey.has_stretched_cells()))
      plan.slivers.reset();
    else if (may_do_more && !survey.is_rough()) // elsewhere it saves no steps
      plan.jacobi_weight = 0.75;
  }

private:
  void note(const std::string &text) const
  {
    if (context.note)
      context.note(text);
  }

  /// A space on vertices takes few steps, but dear ones if it needs lines or splits many vertices.
  AuxiliarySpaceKind lowest_order_space() const
  {
    if (survey.distortion < 3 &&
        (survey.has_stretched_cells() || (survey.is_rough() && survey.jump_share > 0.03)))
      return AuxiliarySpaceKind::two_point;

    // On an M-matrix, our classical multigrid follows the strong couplings with less work than
    // lines do, unless these cross flat cells in even layers.
    const bool is_ours = plan.smoother == "auto" && plan.amg_settings_file.empty() &&
                         plan.preconditioner != PreconditionerKind::multiplicative &&
                         (plan.auxiliary_solver == "auto" || plan.auxiliary_solver == "classical");
    const bool lines_are_dear =
        data.space.element().cell.dim == 2 || survey.needle_share > 0.25 || survey.jump_share > 0.1;
    return is_ours && survey.stretched_share > 0.25 && survey.obtuse_share < 0.01 && lines_are_dear
               ? AuxiliarySpaceKind::faces
               : AuxiliarySpaceKind::split;
  }

  void choose_space()
  {
    const Element &element = data.space.element();
    const bool lowest_order = element.face_size == 1;
    if (plan.auxiliary_space == AuxiliarySpaceKind::faces && !lowest_order) {
      plan.auxiliary_space = AuxiliarySpaceKind::split;
      note("the space of the faces needs one unknown on each, so the split space takes its place.");
    }
    if (plan.auxiliary_space == AuxiliarySpaceKind::automatic)
      plan.auxiliary_space = lowest_order ? lowest_order_space() : AuxiliarySpaceKind::split;
    plan.splits_at_weak_faces = plan.auxiliary_space == AuxiliarySpaceKind::split &&
                                element.cell.dim == 3 && survey.has_stretched_cells();

    const bool on_faces = plan.auxiliary_space == AuxiliarySpaceKind::faces;
    if ((on_faces || plan.auxiliary_space == AuxiliarySpaceKind::two_point) && lowest_order &&
        plan.smoother == "auto" && plan.preconditioner != PreconditionerKind::multiplicative) {
      plan.preconditioner = PreconditionerKind::additive;
      plan.smoother = on_faces ? no_smoother : two_point_diagonal;
    } else if (plan.preconditioner == PreconditionerKind::automatic)
      plan.preconditioner = PreconditionerKind::multiplicative;
  }

  /// Whether each vertex has at most one unknown, as the coarser meshes need.
  bool is_conforming() const
  {
    if (plan.auxiliary_space != AuxiliarySpaceKind::split)
      return plan.auxiliary_space == AuxiliarySpaceKind::conforming;
    return (survey.jump <= similar_ratio && !plan.splits_at_weak_faces) ||
           VertexNumbering(data, plan).n_split == 0;
  }

  /// Fetches the ancestry, and returns whether refinement has made a good part of the vertices.
  bool fetch_ancestry()
  {
    if (!context.ancestry)
      return false;
    plan.ancestry = std::make_shared<Ancestry>(context.ancestry());
    return comm.total(plan.ancestry->parents.size()) >= comm.total(plan.ancestry->positions.size());
  }

  void choose_auxiliary_solver()
  {
    std::string &name = plan.auxiliary_solver;
    const char *algebraic = plan.amg_settings_file.empty() ? "classical" : "ML";
    if (name == "auto")
      name = !survey.is_rough() && !comm.any(!data.space.table().is_periodic.empty()) &&
                     plan.amg_settings_file.empty() && fetch_ancestry() && is_conforming()
                 ? "geometric"
                 : algebraic;
    else if (name == "geometric") {
      fetch_ancestry();
      if (!plan.ancestry || !is_conforming()) {
        name = algebraic;
        note("the geometric solver needs the refinement history and one unknown for each vertex, "
             "so " +
             name + " takes its place.");
      }
    }
    if (name != "geometric")
      plan.ancestry.reset();
  }

  /// Whether two products with the matrix cost less than sweeps over its stored blocks.
  bool products_are_cheap() const
  {
    return data.space.element().face_size > 2 && !survey.is_rough() && !plan.slivers &&
           plan.preconditioner == PreconditionerKind::multiplicative &&
           data.loop.share_of_quick_batches() > 0.7;
  }

  bool has_patch() const { return plan.smoother.rfind("local", 0) == 0; }

  void choose_smoother()
  {
    if (plan.smoother != "auto" && !has_patch())
      return;
    // A few mildly stretched cells, as every Gmsh mesh has, cost no steps.
    plan.patch = survey.difficult_cells((survey.has_stretched_cells() ? 1 : 5) * large_ratio);
    if (plan.smoother != "auto")
      return;
    const Element &element = data.space.element();
    const auto count = double(comm.total(std::count(plan.patch.begin(), plan.patch.end(), true)));

    // Above degree 0, a jump within a cell couples all its faces, which no line can follow.
    const bool patch_is_small =
        count * double(element.boundary_size) < (element.cell.dim == 2 ? 4e6 : 1e5);
    if (count == 0 && plan.precision != Precision::full)
      plan.smoother = products_are_cheap() ? "Chebyshev" : "Gauss-Seidel";
    else if (plan.precision == Precision::full) // only lines work in double precision
      plan.smoother = "lines";
    else if (element.face_size > 1 && survey.inner_jump > large_ratio && patch_is_small)
      plan.smoother = "local direct";
    else
      plan.smoother = count < 0.25 * double(data.space.n_cells()) ? "local lines" : "lines";
  }

  const ReducedData &data;
  const Communicator &comm;
  const SolverContext &context;
  const Survey survey;
  SolverPlan &plan;
};
} // namespace

SolverPlan make_solver_plan(const ReducedOperator &matrix, const SolverSettings &settings,
                            const SolverContext &context)
{
  SolverPlan plan;
  static_cast<SolverSettings &>(plan) = settings;
  if (plan.has_smoother())
    Planner(matrix.data(), context, plan);
  return plan;
}

std::vector<std::pair<std::string, std::string>> describe(const SolverPlan &plan)
{
  constexpr std::array preconditioners = {"multiplicative", "additive", "AMG",
                                          "smoother",       "none",     ""};
  constexpr std::array spaces = {"split", "conforming", "two-point", "faces", ""};
  const bool has_space = plan.has_auxiliary_space();
  return {{"preconditioner",
           plan.method == Method::direct ? "" : preconditioners.at(int(plan.preconditioner))},
          {"smoother", plan.has_smoother() ? plan.smoother : ""},
          {"auxiliary_space", has_space ? spaces.at(int(plan.auxiliary_space)) : ""},
          {"auxiliary_solver", has_space ? plan.auxiliary_solver : ""}};
}
} // namespace wgmg
