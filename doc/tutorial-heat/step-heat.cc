// @sect3{Include files}
//
// The mesh is deal.II's own, so no header of wgmg's meshes appears. The one that matters here is
// `weak_functions.h`: it lets the result of one solve be the data of the next.
#include <wgmg/operators/mass_operator.h>
#include <wgmg/operators/weak_functions.h>
#include <wgmg/postprocess/totals.h>
#include <wgmg/solver/solve.h>
#include <wgmg/solver/system_preconditioner.h>

#include <deal.II/base/mpi.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_generator.h>

#include <cmath>
#include <iomanip>
#include <iostream>
#include <stdexcept>

namespace StepHeat
{
using namespace dealii;
using numbers::PI;

// @sect3{The data}
//
// The mesh and the degree are fine enough that the error in space stays far below that in time.
constexpr unsigned int refinements = 5;
constexpr unsigned int degree = 2;
constexpr double end_time = 0.5;
constexpr double frequency = 5;

// All three experiments have this function in their exact solutions. It vanishes on the boundary of
// the unit square, and its negative Laplacian is $\lambda = 2\pi^2$ times itself.
constexpr double lambda = 2 * PI * PI;

double hill(const Point<2> &p)
{
  return std::sin(PI * p[0]) * std::sin(PI * p[1]);
}

// The temperature is the hill times $\cos\omega t$, and the heating is what that takes.
wgmg::Field temperature(const double t)
{
  return wgmg::make_field<2>([t](const Point<2> &p) { return std::cos(frequency * t) * hill(p); });
}

double heating(const Point<2> &p, const double t)
{
  return (lambda * std::cos(frequency * t) - frequency * std::sin(frequency * t)) * hill(p);
}

// @sect3{Three helpers}
//
// The first solves from the guess in `x`, and returns the number of steps. The library only reports
// a solver that runs out of steps, so we make that an error.
unsigned int solve(const wgmg::LinearSystem &system, const wgmg::Operator &preconditioner,
                   wgmg::Vector &x, const wgmg::Vector &b)
{
  const wgmg::SolveReport report = wgmg::solve_from(system, preconditioner, x, b);
  if (!report.converged)
    throw std::runtime_error("the linear solver did not converge.");
  return report.steps;
}

// The second measures the preconditioner without the help of a guess.
unsigned int steps_from_zero(const wgmg::LinearSystem &system, const wgmg::Operator &preconditioner)
{
  wgmg::Vector x;
  system.initialize_dof_vector(x);
  return solve(system, preconditioner, x, system.rhs());
}

// The third is the $L^2$ norm of $u_0$. Weak functions can be added and scaled, so it also gives
// us distances.
double norm(const wgmg::Solution &u)
{
  return std::sqrt(wgmg::l2_product(u, u));
}

// @sect3{Stepping through time}
//
// Each function below is given the space of the steady problem. A space made from another one
// shares its numbering, and so costs next to nothing. Here the new problem has the reaction $c =
// 1/(\gamma\tau)$. The matrix and the preconditioner are built once, before the first step.
void run_heat(const wgmg::WeakSpace<2> &steady, const unsigned int n_steps, std::ostream &out)
{
  const double tau = end_time / n_steps, gamma = 1 - std::sqrt(0.5), c = 1 / (gamma * tau);
  wgmg::Problem problem = steady.problem();
  problem.material.reaction = c;
  const wgmg::WeakSpace<2> space(steady, problem);
  const wgmg::LinearSystem system(space);
  const wgmg::SystemPreconditioner preconditioner(system);

  // A stage solves $-\Delta w + cw = f(t) + cv$. Its source is a field that is handed the value of
  // $v_0$ along with each point, and its system borrows the matrix of the first. `x` keeps the
  // unknowns of the last stage, which are a good guess for the next.
  wgmg::Solution u = wgmg::project(space, temperature(0));
  wgmg::Vector x = system.unknowns_of(u);
  unsigned int most_steps = 0;
  const auto stage = [&](const wgmg::Solution &v, const double t) {
    problem.material.source = wgmg::make_field<2>(
        v, [=](const Point<2> &p, const double v_0) { return heating(p, t) + c * v_0; });
    const wgmg::LinearSystem now(system, problem);
    most_steps = std::max(most_steps, solve(now, preconditioner, x, now.rhs()));
    return now.solution(x);
  };

  // With that, the loop is the two formulas of the introduction.
  for (unsigned int n = 0; n < n_steps; ++n) {
    const wgmg::Solution w = stage(u, (n + gamma) * tau);
    u = stage(u + (1 - gamma) / gamma * (w - u), (n + 1) * tau);
  }

  out << "time steps " << std::setw(2) << n_steps << "  error " << std::scientific
      << std::setprecision(2) << norm(u - wgmg::project(space, temperature(end_time)))
      << "  CG steps " << steps_from_zero(system, preconditioner) << "  with a guess " << most_steps
      << std::endl;
}

// For comparison, here is the problem without the reaction.
void run_steady(const wgmg::WeakSpace<2> &steady, std::ostream &out)
{
  const wgmg::LinearSystem system(steady);
  out << "steady problem  CG steps " << steps_from_zero(system, wgmg::SystemPreconditioner(system))
      << std::endl;
}

// @sect3{First extension: a nonlinear coefficient}
//
// With $A(u) = 1 + u^2$, this source makes the hill the exact solution.
double nonlinear_source(const Point<2> &p)
{
  const double u = hill(p);
  const Tensor<1, 2> gradient({PI * std::cos(PI * p[0]) * std::sin(PI * p[1]),
                               PI * std::sin(PI * p[0]) * std::cos(PI * p[1])});
  return (1 + u * u) * lambda * u - 2 * u * gradient.norm_square();
}

// Picard's iteration solves the linear problem whose coefficient has the last iterate in it. The
// matrix changes, so each round builds a system and a preconditioner. A solution refers to its
// space, which ends with the round; `in_space()` hands it to one that lasts.
void run_picard(const wgmg::WeakSpace<2> &steady, std::ostream &out)
{
  wgmg::Problem problem = steady.problem();
  problem.material.source = wgmg::make_field<2>(nonlinear_source);
  wgmg::Solution u = wgmg::project(steady, 0.0);
  unsigned int rounds = 0;
  for (double change = 1; change > 1e-8; ++rounds) {
    if (rounds == 50)
      throw std::runtime_error("Picard's iteration did not converge.");
    problem.material.coefficient =
        wgmg::make_field<2>(u, [](const Point<2> &, const double u_0) { return 1 + u_0 * u_0; });
    const wgmg::WeakSpace<2> space(steady, problem);
    const wgmg::LinearSystem system(space);
    const wgmg::SystemPreconditioner preconditioner(system);
    wgmg::Vector x = system.unknowns_of(u);
    solve(system, preconditioner, x, system.rhs());
    const wgmg::Solution next = wgmg::in_space(steady, system.solution(x));
    change = norm(next - u);
    u = next;
  }
  out << "Picard rounds " << rounds << "  error "
      << norm(u - wgmg::project(steady, wgmg::make_field<2>(hill))) << "  norm " << std::fixed
      << std::setprecision(9) << norm(u) << std::endl;
}

// @sect3{Second extension: the least eigenvalue}
//
// Inverse iteration solves $Kx_{k+1} = Mx_k$ again and again. The mass matrix $M$ acts on the
// unknowns of the cells, so we ask for the full system, which keeps them. Once $x^TMx = 1$, the
// Rayleigh quotient is $x^TKx$, and $x$ divided by it is the guess for the next solve.
void run_eigenvalue(const wgmg::WeakSpace<2> &steady, std::ostream &out)
{
  const wgmg::LinearSystem system(steady, wgmg::SystemKind::full);
  const wgmg::SystemPreconditioner preconditioner(system);
  const wgmg::MassOperator mass(system);
  wgmg::Vector x = system.unknowns_of(wgmg::project(steady, 1.0)), b(x), product(x);
  double eigenvalue = 1;
  for (unsigned int round = 0; round < 10; ++round) {
    mass.vmult(b, x);
    x /= eigenvalue;
    solve(system, preconditioner, x, b);
    mass.vmult(product, x);
    x /= std::sqrt(x * product);
    system.matrix().vmult(product, x);
    eigenvalue = x * product;
  }
  out << "least eigenvalue " << std::setprecision(7) << eigenvalue << "  exact " << lambda
      << std::endl;
}

// @sect3{The whole run}
//
// Every rank makes the same calls, and only the first has a stream that leads somewhere.
void run()
{
  parallel::distributed::Triangulation<2> mesh(MPI_COMM_WORLD);
  GridGenerator::hyper_cube(mesh);
  mesh.refine_global(refinements);

  wgmg::Problem problem;
  problem.material.source = 1.0;
  problem.boundary.type = wgmg::BoundaryType::dirichlet;
  wgmg::Discretization element;
  element.degree = degree;
  const wgmg::WeakSpace<2> steady(mesh, problem, element);

  std::ostream out(Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0 ? std::cout.rdbuf()
                                                                         : nullptr);
  run_steady(steady, out);
  for (const unsigned int n_steps : {8, 16, 32, 64})
    run_heat(steady, n_steps, out);
  run_picard(steady, out);
  run_eigenvalue(steady, out);
}
} // namespace StepHeat

int main(int argc, char **argv)
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  try {
    StepHeat::run();
  } catch (const std::exception &error) {
    std::cerr << "error: " << error.what() << '\n';
    return 1;
  }
}
