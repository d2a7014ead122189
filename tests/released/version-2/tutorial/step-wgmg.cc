// @sect3{Include files}
//
// The headers of wgmg are sorted into layers, and we need something of each: a mesh, the data of
// the problem, the linear system, the parts of the preconditioner, and what is done with a
// solution.
#include <wgmg/io/vtu.h>
#include <wgmg/mesh/domain.h>
#include <wgmg/mesh/shapes.h>
#include <wgmg/operators/linear_system.h>
#include <wgmg/postprocess/error_norms.h>
#include <wgmg/postprocess/estimator.h>
#include <wgmg/problem/function_field.h>
#include <wgmg/solver/auxiliary_solver.h>
#include <wgmg/solver/gauss_seidel.h>
#include <wgmg/solver/preconditioners.h>

// The iterative solver and the table are deal.II's. No header for sparse matrices appears, since
// the program never assembles one.
#include <deal.II/base/convergence_table.h>
#include <deal.II/base/mpi.h>
#include <deal.II/lac/solver_cg.h>

#include <array>
#include <cmath>
#include <complex>
#include <iostream>
#include <memory>
#include <string>

// Both libraries have a class named `Vector`. We open deal.II's namespace and spell out `wgmg::`,
// which also shows where each name comes from.
namespace StepWgmg
{
using namespace dealii;

// @sect3{The data}
//
// These are the numbers to play with: the exponent $\gamma$ of the singularity, the degree $j$ of
// the element, the share $\theta$ of the estimate that the marked cells must hold, and the size at
// which to stop.
constexpr double exponent = 0.25;
constexpr unsigned int degree = 1;
constexpr double bulk_fraction = 0.5;
constexpr wgmg::GlobalIndex enough_unknowns = 50000;

// The coefficient and the exact solution are ordinary `dealii::Function` objects. The library
// evaluates the coefficient only inside cells, so its value on the axes does not matter.
class Checkerboard : public Function<2>
{
public:
  double value(const Point<2> &p, const unsigned int /*component*/ = 0) const override
  {
    return p[0] * p[1] > 0 ? contrast : 1;
  }

private:
  const double contrast = std::pow(std::tan(numbers::PI * exponent / 4), -2);
};

// In each quadrant, the solution is the real part of $w = c_k (z/d_k)^\gamma$. This saves us from
// differentiating in polar coordinates: $w' = \gamma w/z$, and by the Cauchy-Riemann equations the
// gradient is $(\mathrm{Re}\,w', -\mathrm{Im}\,w')$.
class KelloggSolution : public Function<2>
{
public:
  double value(const Point<2> &p, const unsigned int /*component*/ = 0) const override
  {
    return potential({p[0], p[1]}).real();
  }

  Tensor<1, 2> gradient(const Point<2> &p, const unsigned int /*component*/ = 0) const override
  {
    const Complex z(p[0], p[1]);
    const Complex derivative = exponent * potential(z) / z;
    return Tensor<1, 2>({derivative.real(), -derivative.imag()});
  }

private:
  using Complex = std::complex<double>;

  static Complex potential(const Complex z)
  {
    const double s = std::sin(numbers::PI * exponent / 4);
    const double c = std::cos(numbers::PI * exponent / 4);
    const std::array<Complex, 4> factors = {{{-s, 0}, {0, -c}, {s, 0}, {0, c}}};

    const unsigned int k = z.imag() >= 0 ? (z.real() >= 0 ? 0 : 1) : (z.real() < 0 ? 2 : 3);
    const Complex diagonal = std::polar(1.0, (2 * k + 1) * numbers::PI / 4);
    return factors[k] * std::pow(z / diagonal, exponent);
  }
};

// A wgmg::Problem collects the data. Its members are of type wgmg::Field, a function that is
// evaluated at many points in one call. A number converts to a field, and wgmg::make_field() wraps
// a `Function`, of which it then shares the ownership. One material and one condition cover
// everything here; `regions` and `boundary_parts` would give others to some material or boundary
// ids.
wgmg::Problem make_problem()
{
  wgmg::Problem problem;
  problem.material.coefficient = wgmg::make_field<2>(std::make_shared<Checkerboard>());
  problem.material.source = 0.0;
  problem.boundary.type = wgmg::BoundaryType::dirichlet;
  problem.boundary.value = wgmg::make_field<2>(std::make_shared<KelloggSolution>());
  return problem;
}

// The first mesh has $4\times4$ squares, each cut into two triangles, so the jumps of the
// coefficient lie on faces.
wgmg::CoarseMesh make_coarse_mesh()
{
  wgmg::ShapeSettings square;
  square.cells = wgmg::CellKind::simplex;
  square.lower_corner = {-1, -1, 0};
  square.upper_corner = {1, 1, 0};
  square.subdivisions = {4, 4, 1};
  return wgmg::make_shape(square);
}

// @sect3{Conjugate gradients}
//
// The matrix and all preconditioners are of type wgmg::Operator, which has the `vmult()` that
// deal.II's solvers ask for, and wgmg::Vector is deal.II's distributed vector. So this function
// looks as it would in any other step. It starts from zero, to make the counts comparable, and
// returns the number of steps.
unsigned int run_cg(const wgmg::LinearSystem &system, const wgmg::Operator &preconditioner,
                    wgmg::Vector &x)
{
  system.initialize_dof_vector(x);
  SolverControl control(10000, 1e-10 * system.rhs().l2_norm());
  SolverCG<wgmg::Vector> cg(control);
  cg.solve(system.matrix(), x, system.rhs(), preconditioner);
  return control.last_step();
}

// @sect3{The main class}
//
// Most steps keep the `DoFHandler`, the matrix and the vectors as members, and reinitialize them
// after each refinement. The objects of wgmg are instead complete once they are constructed, and
// belong to one mesh. They will be local variables, and only what outlasts a cycle is a member.
//
// wgmg::Domain owns a distributed `Triangulation`. We use it because it can bisect triangles, which
// deal.II 9.4 cannot.
class KelloggProblem
{
public:
  enum class Refinement
  {
    uniform,
    adaptive
  };

  explicit KelloggProblem(const Refinement refinement)
      : refinement(refinement), domain(make_coarse_mesh(), MPI_COMM_WORLD)
  {
  }

  void run();

private:
  wgmg::Solution solve(const wgmg::LinearSystem &system, bool tabulate);
  void tabulate_errors(const wgmg::Flux &flux, const wgmg::Estimate &estimate);
  void write_solution(const wgmg::Flux &flux, const wgmg::Estimate &estimate) const;
  void print_table();

  std::string name() const { return refinement == Refinement::uniform ? "uniform" : "adaptive"; }

  const Refinement refinement;
  const unsigned int rank = Utilities::MPI::this_mpi_process(MPI_COMM_WORLD);
  wgmg::Domain<2> domain;
  ConvergenceTable table;
};

// @sect4{KelloggProblem::solve}
//
// This is the heart of the program. Each of the next five objects is one symbol of the
// introduction. They keep references to each other, so each must live as long as those that
// are built from it; local variables, declared in this order, do.
wgmg::Solution KelloggProblem::solve(const wgmg::LinearSystem &system, const bool tabulate)
{
  // The smoother $R$ sweeps over the faces, once forward and once backward, and relaxes the $j+1$
  // unknowns of a face together.
  const wgmg::GaussSeidel smoother(system.reduced_matrix());

  // The auxiliary space numbers the vertices, and builds the prolongation $P$ and the matrix
  // $P^TSP$. With `conforming` in place of `split` it would be plain $P_1$.
  const wgmg::AuxiliarySpace auxiliary_space(system.reduced_matrix(),
                                             wgmg::AuxiliarySpaceKind::split);

  // The auxiliary solver $C$ is one cycle of ML, the algebraic multigrid of Trilinos.
  wgmg::SolverSettings settings;
  settings.auxiliary_solver = "ML";
  const std::unique_ptr<wgmg::Operator> auxiliary_solver =
      wgmg::make_auxiliary_solver(auxiliary_space, settings);

  // The correction $PCP^T$ takes a residual to the vertices, solves there, and brings the result
  // back to the faces.
  const wgmg::AuxiliaryCorrection correction(auxiliary_space, *auxiliary_solver);

  // The preconditioner $B$ smooths, corrects, and smooths again.
  const wgmg::MultiplicativePreconditioner preconditioner(smoother, correction);

  wgmg::Vector x;
  const unsigned int steps = run_cg(system, preconditioner, x);

  // With the parts at hand, it is easy to see what each is worth. For the table we solve
  // again with the additive combination, and with the smoother alone.
  if (tabulate) {
    const wgmg::AdditivePreconditioner additive(smoother, correction);
    wgmg::Vector unused;
    table.add_value("multiplicative", steps);
    table.add_value("additive", run_cg(system, additive, unused));
    table.add_value("smoother", run_cg(system, smoother, unused));
  }

  // The vector holds only the faces without Dirichlet data. The system adds the others, and
  // recovers $u_0$ cell by cell.
  return system.solution(x);
}

// @sect4{KelloggProblem::tabulate_errors}
//
// The norms are sums over all ranks. Like nearly every call into the library, this one must
// therefore be made by all of them, although only one will print the result.
void KelloggProblem::tabulate_errors(const wgmg::Flux &flux, const wgmg::Estimate &estimate)
{
  const wgmg::ErrorNorms errors =
      wgmg::error_norms(flux, wgmg::make_exact_solution<2>(std::make_shared<KelloggSolution>()));
  table.add_value("error", errors.energy);
  table.add_value("estimate", estimate.total);
  table.add_value("ratio", estimate.total / errors.energy);
}

// @sect4{KelloggProblem::write_solution}
//
// wgmg::sample() cuts each cell into enough pieces to show its polynomials, and evaluates $u_0$ and
// the flux there. We add the indicators, and each rank writes its own cells to a file for ParaView
// or VisIt; wgmg::write_pvtu() would also write a file that joins them. Those who prefer `DataOut`
// get a vector for it from wgmg::dof_values().
void KelloggProblem::write_solution(const wgmg::Flux &flux, const wgmg::Estimate &estimate) const
{
  wgmg::Samples samples = wgmg::sample(flux);
  for (const double square : estimate.squares)
    samples.estimate.push_back(std::sqrt(square));
  wgmg::write_vtu(name() + "-" + std::to_string(rank) + ".vtu", samples);
}

// @sect4{KelloggProblem::print_table}
//
// An adaptive mesh has no single $h$, so we measure convergence against the number $N$ of unknowns.
// With 1 as its last argument, `evaluate_convergence_rates()` gives the $r$ in $N^{-r}$.
void KelloggProblem::print_table()
{
  for (const char *column : {"error", "estimate"}) {
    table.set_scientific(column, true);
    table.set_precision(column, 2);
  }
  table.set_precision("ratio", 2);
  table.evaluate_convergence_rates("error", "unknowns", ConvergenceTable::reduction_rate_log2, 1);

  if (rank == 0) {
    std::cout << name() << " refinement\n";
    table.write_text(std::cout);
    std::cout << std::endl;
  }
}

// @sect4{KelloggProblem::run}
//
// The loop is the usual one: solve, estimate, mark, refine. At first each adaptive cycle adds only
// a few cells at the origin, and there are many cycles. The table therefore gets a row only when
// the unknowns have doubled, and the first row with enough of them is the last.
void KelloggProblem::run()
{
  wgmg::Discretization element;
  element.degree = degree;

  wgmg::GlobalIndex unknowns_in_last_row = 0;
  for (unsigned int cycle = 0;; ++cycle) {
    // A refinement replaces the triangulation. All that refers to the old one must be gone by then,
    // which is what the inner braces are for. Only the marks leave them.
    std::vector<bool> marked;
    {
      const wgmg::WeakSpace<2> space(domain.triangulation(), make_problem(), element);
      const wgmg::LinearSystem system(space, wgmg::SystemKind::reduced);

      const bool tabulate = system.n_unknowns() >= 2 * unknowns_in_last_row;
      if (tabulate) {
        unknowns_in_last_row = system.n_unknowns();
        table.add_value("cycle", cycle);
        table.add_value("cells", space.n_cells());
        table.add_value("unknowns", system.n_unknowns());
      }

      // A wgmg::Flux holds the weak gradient and the flux of a solution. The estimator, the norms
      // and the output all start from it.
      const wgmg::Flux flux(solve(system, tabulate));
      const wgmg::Estimate estimate = wgmg::estimate_error(flux);
      if (tabulate)
        tabulate_errors(flux, estimate);

      if (unknowns_in_last_row >= enough_unknowns) {
        write_solution(flux, estimate);
        break;
      }
      marked = wgmg::mark_bulk(space, estimate, bulk_fraction);
    }

    if (refinement == Refinement::adaptive)
      domain.refine(marked);
    else
      domain.refine_uniformly();
  }
  print_table();
}
} // namespace StepWgmg

// @sect3{The main function}
//
// MPI must be initialized even for a run on one rank. Bad data, such as a coefficient that is not
// positive, arrives here as a wgmg::InputError, and a solver that fails as one of deal.II's
// exceptions.
int main(int argc, char **argv)
{
  try {
    using StepWgmg::KelloggProblem;
    const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
    KelloggProblem(KelloggProblem::Refinement::uniform).run();
    KelloggProblem(KelloggProblem::Refinement::adaptive).run();
  } catch (const std::exception &error) {
    std::cerr << "error: " << error.what() << '\n';
    return 1;
  }
  return 0;
}
