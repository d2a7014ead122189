// Every choice that `auto` makes, with its thresholds. doc/method.md gives the reasons.

#include <wgmg/solver/solver_plan.h>

#include "solver/auxiliary/two_point_space.h"
#include "solver/auxiliary/vertex_components.h"
#include "solver/auxiliary/vertex_numbering.h"
#include "solver/cell_conductances.h"

namespace wgmg
{
using namespace internal;

namespace
{
/// What makes a problem hard for a solver. All ranks find the same.
class Survey
{
public:
  explicit Survey(const ReducedData &data)
      : data(data), table(data.space.table()), cells(data.matrices.sorted),
        comm(table.communicator())
  {
    contrast = comm.max(cells.highest_size) / comm.min(cells.lowest_size);
    for (const auto &[cell, variation] : cells.variations)
      inner_jump = std::max(inner_jump, variation);
    inner_jump = comm.max(inner_jump);
    if (contrast > similar_ratio)
      measure_jumps();
    double stretched = 0, needles = 0, obtuse = 0, distortions = 0;
    for_sample([&](const std::size_t batch, const double weight) {
      const Batch distortion = Stars(data.matrices, data.matrices.place(batch)).distortion;
      const CellBatch &members = cells.batches[batch].cells;
      for (unsigned int l = 0; l < members.n; ++l) {
        const Conductances cell(data.matrices, members.cells[l]);
        stretched += cell.anisotropy() > large_ratio ? weight : 0;
        needles += cell.has_weak_sides() ? weight : 0;
        obtuse += is_obtuse(data.matrices, members.cells[l]) ? weight : 0;
        distortions += weight * std::pow(distortion[l], 4);
      }
    });
    stretched_share = comm.sum(stretched) / double(data.space.n_cells());
    needle_share = comm.sum(needles) / double(data.space.n_cells());
    obtuse_share = comm.sum(obtuse) / double(data.space.n_cells());
    distortion = std::pow(comm.sum(distortions) / double(data.space.n_cells()), 0.25);
  }

  bool has_stretched_cells() const { return stretched_share > 0.05; }
  bool is_rough() const { return has_stretched_cells() || jump > 10; }

  /// The cells that have strongly coupled unknowns: those that are stretched, those within which
  /// the coefficient jumps, and at high contrast those with hanging faces.
  std::vector<bool> difficult_cells(const double anisotropy) const
  {
    std::vector<bool> by_shape;
    for (const Index cell : cells.representatives)
      by_shape.push_back(is_stretched(cell, anisotropy));
    std::vector<bool> marked(table.n_cells);
    for (Index c = 0; c < table.n_cells; ++c) {
      const Index shape = data.matrices.shape(c);
      marked[c] = (shape != invalid_index ? by_shape[shape] : is_stretched(c, anisotropy)) ||
                  (contrast > large_ratio && table.has_split_side(c));
    }
    for (const auto &[cell, variation] : cells.variations)
      marked[cell] = marked[cell] || variation > large_ratio;
    return marked;
  }

  double contrast = 1;        ///< of the coefficient, over the whole mesh
  double jump = 1;            ///< the largest, as a ratio across a face
  double inner_jump = 1;      ///< likewise within a cell
  double jump_share = 0;      ///< of the faces, across which it is not similar
  double stretched_share = 0; ///< of the cells
  double needle_share = 0;    ///< likewise, of those with weak sides
  double obtuse_share = 0;
  double distortion = 1; ///< a mean of Stars::distortion that stresses the worst cells

private:
  bool is_stretched(const Index cell, const double anisotropy) const
  {
    return Conductances(data.matrices, cell).anisotropy() > anisotropy;
  }

  /// Calls `visit(batch, number of batches that it stands for)`.
  template <typename Visit>
  void for_sample(const Visit &visit) const
  {
    const std::size_t n = cells.batches.size(), n_samples = std::min<std::size_t>(n, 4096);
    for (std::size_t k = 0; k < n_samples; ++k) {
      // Multiples of the golden ratio follow no pattern of the mesh.
      const double place = std::fmod(double(k) * 0.6180339887498949, 1.0);
      visit(n_samples == n ? k : std::size_t(place * double(n)), double(n) / double(n_samples));
    }
  }

  void measure_jumps()
  {
    // Each face holds the coefficient of its last cell, and a ghost then gets that of its owner.
    Array<double> seen(table.n_faces, 0.0);
    GlobalIndex n_jumps = 0;
    const auto compare = [&](const double a, const double b) {
      const double ratio = a > 0 ? std::max(a, b) / std::min(a, b) : 1;
      jump = std::max(jump, ratio);
      n_jumps += ratio > similar_ratio ? 1 : 0;
    };
    for (Index c = 0; c < table.n_cells; ++c)
      for (unsigned int side = 0; side < table.reference.n_faces(); ++side)
        table.for_each_face(c, side, [&](const Index face, FaceLink) {
          compare(std::exchange(seen[face], cells.coefficient_sizes[c]),
                  cells.coefficient_sizes[c]);
        });
    const IndexMap &faces = table.free_faces;
    const std::vector<double> own(seen.begin() + faces.n_owned(), seen.begin() + faces.n_local());
    faces.update_ghosts(seen.data());
    for (Index g = 0; g < faces.n_ghosts(); ++g)
      compare(seen[faces.n_owned() + g], own[g]);
    jump = comm.max(jump);
    jump_share = double(comm.total(n_jumps)) / double(std::max<GlobalIndex>(faces.n_global(), 1));
  }

  const ReducedData &data;
  const CellTable &table;
  const CellBatches &cells;
  const Communicator &comm;
};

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
    choose_smoother();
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
    return data.space.element().face_size > 2 && !survey.is_rough() &&
           plan.preconditioner == PreconditionerKind::multiplicative &&
           data.loop.share_of_quick_batches() > 0.7;
  }

  void choose_smoother()
  {
    if (plan.smoother != "auto" && plan.smoother.rfind("local", 0) != 0)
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
