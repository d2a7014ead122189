#include <wgmg/solver/auxiliary_solver.h>

#include "solver/auxiliary/auxiliary_data.h"
#include "solver/choices.h"
#include "solver/multigrid/classical_coarsening.h"
#include "solver/multigrid/geometric_coarsening.h"
#include "solver/multigrid/v_cycle.h"

namespace wgmg
{
using namespace internal;

namespace
{
struct Request
{
  const AuxiliaryData &space;
  const std::string &settings_file;
  const SolverContext &context;
};

/// Up to so many unknowns, a factorization costs less than further levels.
constexpr GlobalIndex direct_size = 1000;

void note(const Request &request, const std::string &text)
{
  if (request.context.note)
    request.context.note(text);
}

std::unique_ptr<MatrixSolver> ml(const SparseMatrix &matrix, const Request &request)
{
  if (request.settings_file.empty() && !request.space.high_contrast)
    return make_ml_with_own_sweeps(matrix);
  return make_ml(matrix, request.settings_file);
}

std::unique_ptr<MatrixSolver> muelu(const SparseMatrix &matrix, const Request &request)
{
  return make_muelu(matrix, request.settings_file);
}

/// ML or MueLu. On a rough problem they get a matrix that classical coarsening has made smaller and
/// milder, unless the user has taken charge of them with a file of settings.
template <auto make>
std::unique_ptr<MatrixSolver> aggregation(const Request &request)
{
  const AuxiliaryData &space = request.space;
  const auto solve = [&](const SparseMatrix &matrix) { return make(matrix, request); };
  if (!space.numbering.is_rough || !request.settings_file.empty())
    return solve(space.matrix);
  const GlobalIndex size = std::max(direct_size, space.matrix.indices.n_global() / 200);
  if (size < space.matrix.indices.n_global())
    note(request, "the coefficient jumps or the cells are stretched, so the first levels of the "
                  "auxiliary solver come from classical coarsening.");
  return make_v_cycle(space.matrix, {coarsen_classically, solve, size, space.high_contrast});
}

std::unique_ptr<MatrixSolver> direct(const Request &request)
{
  return make_direct(request.space.matrix);
}

std::unique_ptr<MatrixSolver> geometric(const Request &request)
{
  const AuxiliaryData &space = request.space;
  const SolverContext &context = request.context;
  if (space.numbering.n_split > 0 || !context.ancestry) {
    if (context.ancestry)
      note(request, "the auxiliary space is split, which the coarser meshes cannot follow, so ML "
                    "takes the place of the geometric solver.");
    return aggregation<ml>(request);
  }
  const Ancestry ancestry = context.ancestry();
  if (space.table.communicator().any(ancestry.start.size() <= space.table.vertices.size() &&
                                     space.table.n_cells > 0))
    throw std::invalid_argument("the ancestry is not that of this mesh.");
  Parents parents = Parents::of_vertices(ancestry, space.numbering);
  return make_v_cycle(space.matrix, {[&](const SparseMatrix &matrix) {
                                       return coarsen_geometrically(matrix.indices, parents);
                                     },
                                     [&](const SparseMatrix &matrix) {
                                       return matrix.indices.n_global() <= direct_size
                                                  ? make_direct(matrix)
                                                  : ml(matrix, request);
                                     },
                                     direct_size, space.high_contrast});
}

constexpr std::array solvers = {
    std::pair{"ML", &aggregation<ml>},
    std::pair{"MueLu", &aggregation<muelu>},
    std::pair{"geometric", &geometric},
    std::pair{"direct", &direct},
};

class AuxiliarySolver : public Operator
{
public:
  /// Null stands for a space without unknowns.
  explicit AuxiliarySolver(std::unique_ptr<MatrixSolver> solver) : solver(std::move(solver)) {}

  void vmult(Vector &x, const Vector &b) const override
  {
    if (solver)
      solver->apply(x.begin(), b.begin());
  }

private:
  std::unique_ptr<MatrixSolver> solver;
};
} // namespace

std::vector<std::string> auxiliary_solver_names()
{
  return names_of(solvers);
}

std::unique_ptr<Operator> make_auxiliary_solver(const AuxiliarySpace &space,
                                                const SolverSettings &settings,
                                                const SolverContext &context)
{
  const auto make = choose(solvers, settings.auxiliary_solver, "auxiliary solver");
  return std::make_unique<AuxiliarySolver>(
      space.n_unknowns() > 0 ? make({space.data(), settings.amg_settings_file, context}) : nullptr);
}
} // namespace wgmg
