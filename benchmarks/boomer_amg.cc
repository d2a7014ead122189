#include "boomer_amg.h"

#include "base/stopwatch.h"

#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>

#include <numeric>

namespace wgmg::benchmarks
{
using internal::SparseMatrix;

namespace
{
struct Setting
{
  const char *name;
  int coarsening;
  int aggressive_levels;
  double threshold;
  int entries_per_row; ///< of the interpolation
};

constexpr int hmis = 10, pmis = 8;
constexpr std::array settings = {
    Setting{"BoomerAMG, HMIS, 2 aggressive levels, 0.5", hmis, 2, 0.5, 4},
    Setting{"BoomerAMG, PMIS, 1 aggressive level, 0.5, 2 entries", pmis, 1, 0.5, 2},
    Setting{"BoomerAMG, HMIS, 1 aggressive level, 0.25", hmis, 1, 0.25, 4},
    Setting{"BoomerAMG, HMIS, 0.25", hmis, 0, 0.25, 4},
};

class HypreSystem
{
public:
  HypreSystem(const SparseMatrix &source, const std::vector<double> &rhs)
      : source(source), rhs(rhs), rows(source.n_rows())
  {
    const int n = int(rows.size());
    std::iota(rows.begin(), rows.end(), 0);
    std::vector<HYPRE_Int> lengths(n), none(n, 0);
    for (int i = 0; i < n; ++i)
      lengths[i] = int(source.start[i + 1] - source.start[i]);
    const std::vector<HYPRE_BigInt> columns(source.columns.begin(), source.columns.end());
    HYPRE_IJMatrixCreate(MPI_COMM_SELF, 0, n - 1, 0, n - 1, &matrix);
    HYPRE_IJMatrixSetObjectType(matrix, HYPRE_PARCSR);
    HYPRE_IJMatrixSetDiagOffdSizes(matrix, lengths.data(), none.data());
    HYPRE_IJMatrixInitialize(matrix);
    HYPRE_IJMatrixSetValues(matrix, n, lengths.data(), rows.data(), columns.data(),
                            source.values.data());
    HYPRE_IJMatrixAssemble(matrix);
    for (HYPRE_IJVector *vector : {&b, &x}) {
      HYPRE_IJVectorCreate(MPI_COMM_SELF, 0, n - 1, vector);
      HYPRE_IJVectorSetObjectType(*vector, HYPRE_PARCSR);
      HYPRE_IJVectorInitialize(*vector);
      HYPRE_IJVectorSetValues(*vector, n, rows.data(), rhs.data());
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

  Result solve(const Setting &setting, const double tolerance)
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

    HYPRE_Solver cg = nullptr, amg = nullptr;
    HYPRE_BoomerAMGCreate(&amg);
    HYPRE_BoomerAMGSetCoarsenType(amg, setting.coarsening);
    HYPRE_BoomerAMGSetAggNumLevels(amg, setting.aggressive_levels);
    HYPRE_BoomerAMGSetStrongThreshold(amg, setting.threshold);
    HYPRE_BoomerAMGSetPMaxElmts(amg, setting.entries_per_row);
    HYPRE_BoomerAMGSetTol(amg, 0);
    HYPRE_BoomerAMGSetMaxIter(amg, 1);
    HYPRE_ParCSRPCGCreate(MPI_COMM_SELF, &cg);
    HYPRE_ParCSRPCGSetTol(cg, tolerance);
    HYPRE_ParCSRPCGSetTwoNorm(cg, 1);
    HYPRE_ParCSRPCGSetMaxIter(cg, 500);
    HYPRE_ParCSRPCGSetPrecond(cg, HYPRE_BoomerAMGSolve, HYPRE_BoomerAMGSetup, amg);

    Result result{setting.name};
    internal::Stopwatch watch;
    call(HYPRE_ParCSRPCGSetup, cg);
    result.setup_seconds = watch.lap();
    call(HYPRE_ParCSRPCGSolve, cg);
    result.solve_seconds = watch.lap();

    HYPRE_Int steps = 0;
    HYPRE_ParCSRPCGGetNumIterations(cg, &steps);
    result.steps = steps;
    result.residual = residual();
    HYPRE_ParCSRPCGDestroy(cg);
    HYPRE_BoomerAMGDestroy(amg);
    HYPRE_ClearAllErrors();
    return result;
  }

private:
  double residual() const
  {
    std::vector<double> solution(rows.size());
    HYPRE_IJVectorGetValues(x, int(rows.size()), rows.data(), solution.data());
    double defects = 0, sizes = 0;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const double defect = rhs[i] - source.row_times(i, solution.data());
      defects += defect * defect;
      sizes += rhs[i] * rhs[i];
    }
    return std::sqrt(defects / sizes);
  }

  const SparseMatrix &source;
  const std::vector<double> &rhs;
  std::vector<HYPRE_BigInt> rows;
  HYPRE_IJMatrix matrix = nullptr;
  HYPRE_IJVector b = nullptr, x = nullptr;
};
} // namespace

std::vector<Result> run_boomer_amg(const SparseMatrix &matrix, const std::vector<double> &b,
                                   const double tolerance, const int repeats)
{
  HYPRE_Init();
  HypreSystem system(matrix, b);
  std::vector<Result> results;
  results.reserve(settings.size() + repeats);
  for (const Setting &setting : settings)
    results.push_back(system.solve(setting, tolerance));
  const auto fastest =
      std::min_element(results.begin(), results.end(),
                       [](const Result &a, const Result &b) { return a.seconds() < b.seconds(); }) -
      results.begin();
  for (int run = 1; run < repeats; ++run)
    results.push_back(system.solve(settings[fastest], tolerance));
  return results;
}
} // namespace wgmg::benchmarks
