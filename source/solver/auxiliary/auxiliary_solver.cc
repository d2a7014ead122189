#include <wgmg/solver/auxiliary_solver.h>

#include "fe/cell_table.h"
#include "solver/auxiliary/auxiliary_data.h"
#include "solver/choices.h"
#include "solver/footprint.h"
#include "solver/multigrid/classical_coarsening.h"
#include "solver/multigrid/geometric_coarsening.h"
#include "solver/multigrid/v_cycle.h"

namespace wgmg
{
using namespace internal;

namespace
{
/// Up to so many unknowns, a factorization costs less than further levels.
constexpr GlobalIndex direct_size = 1000;

std::unique_ptr<MatrixSolver> ml_of(const SparseMatrix &matrix, const SolverPlan &plan)
{
  if (plan.amg_settings_file.empty() && plan.precision == Precision::single)
    return make_ml_with_own_sweeps(matrix);
  return make_ml(matrix, plan.amg_settings_file);
}

/// Our V-cycle. ML takes over where the coarsening ends early.
std::unique_ptr<MatrixSolver> v_cycle(const AuxiliaryData &space, const SolverPlan &plan,
                                      CycleSettings settings)
{
  settings.solve_coarsest = [&](const SparseMatrix &matrix) {
    return matrix.indices.n_global() <= direct_size ? make_direct(matrix) : ml_of(matrix, plan);
  };
  settings.precision = plan.precision;
  return make_v_cycle(space.matrix, settings);
}

std::unique_ptr<MatrixSolver> ml(const AuxiliaryData &space, const SolverPlan &plan)
{
  return ml_of(space.matrix, plan);
}

std::unique_ptr<MatrixSolver> muelu(const AuxiliaryData &space, const SolverPlan &plan)
{
  return make_muelu(space.matrix, plan.amg_settings_file);
}

std::unique_ptr<MatrixSolver> geometric(const AuxiliaryData &space, const SolverPlan &plan)
{
  const CellTable &table = space.system->space().table();
  if (table.communicator().any(plan.ancestry->start.size() <= table.vertices.size() &&
                               table.n_cells > 0))
    throw std::invalid_argument("the ancestry is not that of this mesh.");
  Parents parents = Parents::of_vertices(*plan.ancestry, space.matrix.indices, space.vertices);
  CycleSettings settings;
  settings.coarsen = [&](const SparseMatrix &matrix) {
    return coarsen_geometrically(matrix.indices, parents);
  };
  settings.coarsest_size = direct_size;
  return v_cycle(space, plan, settings);
}

std::unique_ptr<MatrixSolver> classical(const AuxiliaryData &space, const SolverPlan &plan)
{
  CycleSettings settings;
  settings.coarsen = coarsen_classically;
  settings.coarsest_size = direct_size / 4; // its coarse matrices are dense
  settings.one_way =
      space.kind == AuxiliarySpaceKind::two_point || space.kind == AuxiliarySpaceKind::faces;
  return v_cycle(space, plan, settings);
}

std::unique_ptr<MatrixSolver> direct(const AuxiliaryData &space, const SolverPlan & /*plan*/)
{
  return make_direct(space.matrix);
}

struct SolverChoice
{
  const char *name;
  std::unique_ptr<MatrixSolver> (*make)(const AuxiliaryData &, const SolverPlan &);

  // What it keeps for each unknown beyond a usual cycle: on the vertices of a mesh in 2D and in 3D,
  // and for each unit of Footprint::fill.
  std::array<double, 2> vertex_bytes = {};
  double fill_bytes = 0;
};

constexpr std::array solvers = {
    SolverChoice{"ML", ml},
    SolverChoice{"MueLu", muelu},
    SolverChoice{"geometric", geometric},
    SolverChoice{"classical", classical, {600, 4000}},
    SolverChoice{"direct", direct, {}, 5},
};

class AuxiliarySolver : public Operator
{
public:
  /// Null stands for a space without unknowns.
  AuxiliarySolver(std::unique_ptr<MatrixSolver> solver, const SparseMatrix &matrix,
                  const unsigned int n_cycles)
      : solver(std::move(solver)), matrix(matrix), n_cycles(n_cycles)
  {
  }

  void vmult(Vector &x, const Vector &b) const override
  {
    if (!solver)
      return;
    solver->apply(x.begin(), b.begin());
    for (unsigned int cycle = 1; cycle < n_cycles; ++cycle) {
      values.assign(x.begin(), x.end());
      values.resize(matrix.indices.n_local());
      matrix.indices.update_ghosts(values.data());
      residual.resize(matrix.n_rows());
      for (Index i = 0; i < matrix.n_rows(); ++i)
        residual[i] = b.local_element(i) - matrix.row_times(i, values.data());
      solver->apply(values.data(), residual.data());
      std::transform(x.begin(), x.end(), values.begin(), x.begin(), std::plus<>());
    }
  }

private:
  std::unique_ptr<MatrixSolver> solver;
  const SparseMatrix &matrix;
  const unsigned int n_cycles;
  mutable Array<double> values, residual;
};
} // namespace

std::vector<std::string> auxiliary_solver_names()
{
  return names_of(solvers);
}

double internal::auxiliary_bytes(const SolverPlan &plan, const Footprint &cell)
{
  const SolverChoice &choice = plan.auxiliary_solver == "auto"
                                   ? solvers[0]
                                   : choose(solvers, plan.auxiliary_solver, "auxiliary solver");
  const double cycle =
      (cell.dim == 2 && cell.vertices < 1 ? 600 : 480) + choice.fill_bytes * cell.fill;
  if (plan.auxiliary_space == AuxiliarySpaceKind::faces)
    return cycle * cell.unknowns / 2;
  if (plan.auxiliary_space == AuxiliarySpaceKind::two_point)
    return cycle;
  return (cycle + choice.vertex_bytes[cell.dim - 2]) * cell.vertices;
}

std::unique_ptr<Operator> make_auxiliary_solver(const AuxiliarySpace &space,
                                                const SolverSettings &settings,
                                                const SolverContext &context)
{
  SolverSettings for_space = settings;
  for_space.method = Method::cg;
  for_space.preconditioner = PreconditionerKind::multiplicative;
  for_space.auxiliary_space = space.data().kind;
  SolverContext own = context;
  if (space.data().matrix.indices.communicator().any(space.data().vertices.size() !=
                                                     space.data().matrix.n_rows()))
    own.ancestry = nullptr; // its unknowns are no vertices
  return make_planned_auxiliary_solver(space,
                                       make_solver_plan(*space.data().system, for_space, own));
}

std::unique_ptr<Operator> make_planned_auxiliary_solver(const AuxiliarySpace &space,
                                                        const SolverPlan &plan)
{
  const auto make = choose(solvers, plan.auxiliary_solver, "auxiliary solver").make;
  return std::make_unique<AuxiliarySolver>(space.n_unknowns() > 0 ? make(space.data(), plan)
                                                                  : nullptr,
                                           space.data().matrix, plan.auxiliary_cycles);
}
} // namespace wgmg
