#include "solver/krylov.h"

#include "solver/simd_vector.h"

#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/solver_richardson.h>
#include <deal.II/lac/tridiagonal_matrix.h>
#include <deal.II/lac/vector_memory.templates.h>

namespace wgmg::internal
{
namespace
{
/// Lends the storage of a Vector to a SimdVector.
class Borrowed
{
public:
  explicit Borrowed(Vector &owner) : owner(owner) { vector.swap(owner); }
  ~Borrowed() { vector.swap(owner); }
  Borrowed(const Borrowed &) = delete;
  Borrowed &operator=(const Borrowed &) = delete;

  SimdVector vector;

private:
  Vector &owner;
};

/// CG's coefficients make a tridiagonal matrix whose eigenvalues approach those of BA. SolverCG
/// would take it for a dense one, which costs too much after thousands of steps.
std::optional<Spectrum> lanczos_spectrum(const std::vector<double> &alphas,
                                         const std::vector<double> &betas)
{
  const std::size_t n = alphas.size();
  dealii::TridiagonalMatrix<double> matrix(n, true);
  for (std::size_t i = 0; i < n; ++i) {
    if (!(alphas[i] > 0 && betas[i] >= 0 && std::isfinite(alphas[i] + betas[i])))
      return std::nullopt;
    matrix(i, i) = 1 / alphas[i] + (i > 0 ? betas[i - 1] / alphas[i - 1] : 0);
    if (i + 1 < n)
      matrix(i, i + 1) = std::sqrt(betas[i]) / alphas[i];
  }
  if (n == 0)
    return std::nullopt;
  matrix.compute_eigenvalues();
  return Spectrum{matrix.eigenvalue(0), matrix.eigenvalue(n - 1)};
}

/// Runs a deal.II solver, for which running out of steps is an exception.
template <typename Solver>
void run(Solver &solver, const dealii::SolverControl &control, const Operator &matrix,
         const Operator &preconditioner, Vector &x, const Vector &b, const Iteration &iteration,
         IterationResult &result)
{
  if (iteration.monitor)
    solver.connect([&](const unsigned int step, const double residual, const SimdVector &) {
      // Success leaves the decision to the control.
      return iteration.monitor(step, residual) ? dealii::SolverControl::success
                                               : dealii::SolverControl::failure;
    });
  SimdVector own_b;
  reinit_like(own_b, b);
  own_b = b;
  Borrowed solution(x);
  try {
    solver.solve(matrix, solution.vector, own_b, preconditioner);
    result.reached_goal = true;
  } catch (const dealii::SolverControl::NoConvergence &) {
    result.reached_goal = false;
  }
  result.steps = control.last_step();
}
} // namespace

IterationResult run_cg(const Operator &matrix, const Operator &preconditioner, Vector &x,
                       const Vector &b, const Iteration &iteration)
{
  dealii::SolverControl control(iteration.maximum_steps, iteration.residual_goal, false, false);
  dealii::PrimitiveVectorMemory<SimdVector> memory;
  dealii::SolverCG<SimdVector> cg(control, memory);
  std::vector<double> alphas, betas;
  cg.connect_coefficients_slot([&](const double alpha, const double beta) {
    alphas.push_back(alpha);
    betas.push_back(beta);
  });
  IterationResult result;
  run(cg, control, matrix, preconditioner, x, b, iteration, result);
  result.spectrum = lanczos_spectrum(alphas, betas);
  return result;
}

IterationResult run_stationary(const Operator &matrix, const Operator &preconditioner, Vector &x,
                               const Vector &b, const Iteration &iteration)
{
  // The best omega is 2 / (smallest + largest). The margins keep omega times the true largest
  // eigenvalue below 2, although the estimates lie inside the spectrum.
  const auto [smallest, largest] = estimate_spectrum(matrix, preconditioner, b);
  const double omega = 2 / (std::max(smallest, 0.1 * largest) + 1.05 * largest);

  dealii::SolverControl control(iteration.maximum_steps, iteration.residual_goal, false, false);
  dealii::PrimitiveVectorMemory<SimdVector> memory;
  using Richardson = dealii::SolverRichardson<SimdVector>;
  Richardson richardson(control, memory, Richardson::AdditionalData(omega));
  IterationResult result;
  run(richardson, control, matrix, preconditioner, x, b, iteration, result);
  return result;
}

Spectrum estimate_spectrum(const Operator &matrix, const Operator &preconditioner,
                           const Vector &model, const unsigned int n_steps)
{
  // The right-hand side lies in the range of the matrix, which may be singular.
  Vector x, b;
  reinit_like(x, model);
  reinit_like(b, model);
  fill_with_noise(x);
  matrix.vmult(b, x);
  x = 0;
  const Iteration iteration{1e-12 * b.l2_norm(), n_steps, {}};
  return run_cg(matrix, preconditioner, x, b, iteration).spectrum.value_or(Spectrum{});
}

void fill_with_noise(Vector &vector)
{
  const std::uint64_t first = vector.get_partitioner()->local_range().first;
  for (std::size_t i = 0; i < vector.locally_owned_size(); ++i) {
    std::uint64_t bits = (first + i + 1) * 0x9e3779b97f4a7c15ULL;
    bits = (bits ^ bits >> 31) * 0xd6e8feb86659fd93ULL;
    bits = (bits ^ bits >> 29) * 0xd6e8feb86659fd93ULL;
    vector.local_element(i) = std::ldexp(double(bits >> 11), -52) - 1;
  }
}
} // namespace wgmg::internal
