#include <wgmg/solver/auxiliary_solver.h>

#include "solver/auxiliary/auxiliary_data.h"
#include "solver/auxiliary/geometric.h"
#include "solver/choices.h"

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

std::unique_ptr<MatrixSolver> ml(const Request &request)
{
  return make_ml(request.space.matrix, request.settings_file);
}

std::unique_ptr<MatrixSolver> muelu(const Request &request)
{
  return make_muelu(request.space.matrix, request.settings_file);
}

std::unique_ptr<MatrixSolver> direct(const Request &request)
{
  return make_direct(request.space.matrix);
}

std::unique_ptr<MatrixSolver> geometric(const Request &request)
{
  const auto &[space, settings_file, context] = request;
  if (space.numbering.n_split > 0 || !context.ancestry) {
    if (context.note && context.ancestry)
      context.note("jumps of the coefficient split the auxiliary space, which the coarser meshes "
                   "cannot follow, so ML takes the place of the geometric solver.");
    return ml(request);
  }
  const Ancestry ancestry = context.ancestry();
  if (space.table.communicator().any(ancestry.start.size() <= space.table.vertices.size() &&
                                     space.table.n_cells > 0))
    throw std::invalid_argument("the ancestry is not that of this mesh.");
  return make_geometric(space.matrix, Parents::of_vertices(ancestry, space.numbering),
                        settings_file);
}

constexpr std::array solvers = {
    std::pair{"ML", &ml},
    std::pair{"MueLu", &muelu},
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
