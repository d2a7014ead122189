#include "boomer_amg.h"

#include "base/stopwatch.h"

#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>

#include <limits>
#include <numeric>

namespace wgmg::benchmarks
{
namespace
{
/// What BoomerAMG makes of the several unknowns of a face.
enum class Blocks
{
  ignored,
  by_unknown, ///< coarsens each kind by itself
  nodal,      ///< coarsens whole faces
  relaxed     ///< also interpolates and relaxes them as blocks; hypre aborts on large ones
};

struct Setting
{
  const char *name;
  int coarsening;
  int aggressive_levels;
  double threshold;
  int entries_per_row; ///< of the interpolation
  Blocks blocks = Blocks::ignored;
};

constexpr int hmis = 10, pmis = 8;
constexpr std::array settings = {
    Setting{"HMIS, 2 aggressive levels, 0.5", hmis, 2, 0.5, 4},
    Setting{"PMIS, 1 aggressive level, 0.5, 2 entries", pmis, 1, 0.5, 2},
    Setting{"HMIS, 1 aggressive level, 0.25", hmis, 1, 0.25, 4},
    Setting{"HMIS, 0.25", hmis, 0, 0.25, 4},
    Setting{"HMIS, 1 aggressive level, 0.5, by unknown", hmis, 1, 0.5, 4, Blocks::by_unknown},
    Setting{"HMIS, 1 aggressive level, 0.25, nodal", hmis, 1, 0.25, 4, Blocks::nodal},
    Setting{"HMIS, 0.5, nodal", hmis, 0, 0.5, 4, Blocks::nodal},
    Setting{"HMIS, 0.5, blocks", hmis, 0, 0.5, 4, Blocks::relaxed},
};

HYPRE_Solver make_amg(const Setting &setting, const int block_size)
{
  HYPRE_Solver amg = nullptr;
  HYPRE_BoomerAMGCreate(&amg);
  HYPRE_BoomerAMGSetCoarsenType(amg, setting.coarsening);
  HYPRE_BoomerAMGSetAggNumLevels(amg, setting.aggressive_levels);
  HYPRE_BoomerAMGSetStrongThreshold(amg, setting.threshold);
  HYPRE_BoomerAMGSetPMaxElmts(amg, setting.entries_per_row);
  HYPRE_BoomerAMGSetTol(amg, 0);
  HYPRE_BoomerAMGSetMaxIter(amg, 1);
  if (setting.blocks != Blocks::ignored)
    HYPRE_BoomerAMGSetNumFunctions(amg, block_size);
  if (setting.blocks == Blocks::nodal || setting.blocks == Blocks::relaxed)
    HYPRE_BoomerAMGSetNodal(amg, 1);
  if (setting.blocks == Blocks::relaxed) {
    constexpr int block_direct = 24, block_symmetric_gauss_seidel = 26;
    HYPRE_BoomerAMGSetInterpType(amg, block_direct);
    HYPRE_BoomerAMGSetRelaxType(amg, block_symmetric_gauss_seidel);
  }
  return amg;
}

class HypreSystem
{
public:
  explicit HypreSystem(const Task &task)
      : task(task), comm(task.matrix.indices.communicator()), rows(task.matrix.n_rows())
  {
    const internal::SparseMatrix &source = task.matrix;
    const int n = int(rows.size()), first = int(source.indices.first()), last = first + n - 1;
    std::iota(rows.begin(), rows.end(), first);
    std::vector<HYPRE_Int> lengths(n), owned(n), others(n);
    std::vector<HYPRE_BigInt> columns(source.columns.size());
    for (int i = 0; i < n; ++i)
      for (std::size_t k = source.start[i]; k < source.start[i + 1]; ++k) {
        columns[k] = HYPRE_BigInt(source.indices.global(source.columns[k]));
        ++lengths[i];
        ++(source.columns[k] < source.n_rows() ? owned : others)[i];
      }
    HYPRE_IJMatrixCreate(MPI_COMM_WORLD, first, last, first, last, &matrix);
    HYPRE_IJMatrixSetObjectType(matrix, HYPRE_PARCSR);
    HYPRE_IJMatrixSetDiagOffdSizes(matrix, owned.data(), others.data());
    HYPRE_IJMatrixInitialize(matrix);
    HYPRE_IJMatrixSetValues(matrix, n, lengths.data(), rows.data(), columns.data(),
                            source.values.data());
    HYPRE_IJMatrixAssemble(matrix);
    for (HYPRE_IJVector *vector : {&b, &x}) {
      HYPRE_IJVectorCreate(MPI_COMM_WORLD, first, last, vector);
      HYPRE_IJVectorSetObjectType(*vector, HYPRE_PARCSR);
      HYPRE_IJVectorInitialize(*vector);
      HYPRE_IJVectorSetValues(*vector, n, rows.data(), task.b.data());
      HYPRE_IJVectorAssemble(*vector);
    }
  }

  HypreSystem(const HypreSystem &) = delete;
  HypreSystem &operator=(const HypreSystem &) = delete;

  ~HypreSystem()
  {
    HYPRE_IJVectorDestroy(x);
    HYPRE_IJVectorDestroy(b);
    HYPRE_IJMatrixDestroy(matrix);
  }

  Result solve(const Setting &setting, const double time_limit)
  {
    void *a = nullptr, *b_object = nullptr, *x_object = nullptr;
    HYPRE_IJMatrixGetObject(matrix, &a);
    HYPRE_IJVectorGetObject(b, &b_object);
    HYPRE_IJVectorGetObject(x, &x_object);
    const auto call = [&](const auto function, HYPRE_Solver solver) {
      function(solver, static_cast<HYPRE_ParCSRMatrix>(a), static_cast<HYPRE_ParVector>(b_object),
               static_cast<HYPRE_ParVector>(x_object));
    };
    HYPRE_ParVectorSetConstantValues(static_cast<HYPRE_ParVector>(x_object), 0);

    result = {std::string("BoomerAMG, ") + setting.name};
    limit = time_limit;
    amg = make_amg(setting, int(task.block_size));
    HYPRE_Solver cg = nullptr;
    HYPRE_ParCSRPCGCreate(MPI_COMM_WORLD, &cg);
    HYPRE_ParCSRPCGSetTol(cg, task.is_accurate ? 0 : task.tolerance);
    HYPRE_ParCSRPCGSetTwoNorm(cg, 1);
    HYPRE_ParCSRPCGSetMaxIter(cg, 1000);
    HYPRE_ParCSRPCGSetPrecond(cg, precondition, set_up, reinterpret_cast<HYPRE_Solver>(this));

    watch.lap();
    call(HYPRE_ParCSRPCGSetup, cg);
    result.setup_seconds = comm.max(watch.lap());
    call(HYPRE_ParCSRPCGSolve, cg);
    result.solve_seconds += comm.max(watch.lap());

    HYPRE_Int steps = 0;
    HYPRE_ParCSRPCGGetNumIterations(cg, &steps);
    result.steps = steps;
    result.reached_goal = task.is_accurate ? task.is_accurate(solution().data())
                                           : residual() <= 1.05 * task.tolerance;
    HYPRE_ParCSRPCGDestroy(cg);
    HYPRE_BoomerAMGDestroy(amg);
    HYPRE_ClearAllErrors();
    return result;
  }

private:
  static HYPRE_Int set_up(HYPRE_Solver self, HYPRE_ParCSRMatrix a, HYPRE_ParVector in,
                          HYPRE_ParVector out)
  {
    return HYPRE_BoomerAMGSetup(reinterpret_cast<HypreSystem *>(self)->amg, a, in, out);
  }

  /// hypre's CG has no monitor, but it ends when the preconditioner gives zero.
  static HYPRE_Int precondition(HYPRE_Solver self, HYPRE_ParCSRMatrix a, HYPRE_ParVector in,
                                HYPRE_ParVector out)
  {
    HypreSystem &system = *reinterpret_cast<HypreSystem *>(self);
    return system.must_stop() ? HYPRE_ParVectorSetConstantValues(out, 0)
                              : HYPRE_BoomerAMGSolve(system.amg, a, in, out);
  }

  bool must_stop()
  {
    result.solve_seconds += comm.max(watch.lap());
    const bool stops =
        result.seconds() > limit || (task.is_accurate && task.is_accurate(solution().data()));
    watch.lap();
    return stops;
  }

  std::vector<double> solution() const
  {
    std::vector<double> values(task.matrix.indices.n_local());
    HYPRE_IJVectorGetValues(x, int(rows.size()), rows.data(), values.data());
    task.matrix.indices.update_ghosts(values.data());
    return values;
  }

  double residual() const
  {
    const std::vector<double> values = solution();
    double defects = 0, sizes = 0;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const double defect = task.b[i] - task.matrix.row_times(i, values.data());
      defects += defect * defect;
      sizes += task.b[i] * task.b[i];
    }
    return std::sqrt(comm.sum(defects) / comm.sum(sizes));
  }

  const Task &task;
  const internal::Communicator &comm;
  std::vector<HYPRE_BigInt> rows;
  HYPRE_IJMatrix matrix = nullptr;
  HYPRE_IJVector b = nullptr, x = nullptr;

  // Of the solve that is under way:
  HYPRE_Solver amg = nullptr;
  internal::Stopwatch watch;
  Result result;
  double limit = 0;
};
} // namespace

std::vector<Result> run_boomer_amg(const Task &task, const int repeats)
{
  HYPRE_Init();
  HypreSystem system(task);
  std::vector<Result> results;
  const Setting *fastest = nullptr;
  double best = std::numeric_limits<double>::max();
  for (const Setting &setting : settings)
    if (setting.blocks == Blocks::ignored ||
        (task.block_size > 1 && (setting.blocks != Blocks::relaxed || task.block_size <= 6))) {
      const Result &result = results.emplace_back(system.solve(setting, best));
      if (result.reached_goal && result.seconds() < best) {
        best = result.seconds();
        fastest = &setting;
      }
    }
  for (int run = 1; run < repeats && fastest != nullptr; ++run)
    results.push_back(system.solve(*fastest, best));
  return results;
}
} // namespace wgmg::benchmarks
