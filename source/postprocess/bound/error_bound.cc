#include <wgmg/postprocess/error_bound.h>

#include "postprocess/bound/bound_terms.h"
#include "postprocess/estimator/terms.h"
#include "postprocess/fans/fan_space.h"

#include <numeric>

namespace wgmg
{
using namespace internal;

ErrorBound bound_error(const Flux &flux, const ContinuousSolution &continuous,
                       const AlgebraicError &algebraic)
{
  const CellTable &table = flux.space().table();
  const Communicator &comm = table.communicator();
  const Flux balanced = algebraic.converged ? Flux(*algebraic.converged) : flux;
  BoundTerms terms = {
      on_fans(flux), on_fans(balanced), continuous.values(), interior_of(flux.solution()), {}};
  comm.together([&] {
    add_cell_bounds(terms);
    add_boundary_bounds(terms);
  });

  add_contact_bounds(terms);

  ErrorBound bound;
  std::vector<double> &squares = bound.estimate.squares;
  double equilibrium = 0, conformity = 0, missed = 0;
  squares.assign(table.n_cells, 0.0);
  for (Index c = 0; c < terms.cells.size(); ++c) {
    const CellBound &cell = terms.cells[c];
    const double own = cell.conformity * cell.conformity + cell.other_squares;
    equilibrium += cell.equilibrium * cell.equilibrium;
    conformity += own;
    const double lost = std::abs(cell.missed) + cell.missed_doubt;
    missed += lost != 0 ? std::pow(lost * cell.missed_scale, 1.2) : 0;
    squares[table.polytopes ? terms.s.table.parents[c] : c] +=
        cell.equilibrium * cell.equilibrium + own;
  }
  bound.energy_norm = std::sqrt(comm.sum(terms.g_energy));

  // What the solver, its quadrature and rounding leave out of balance. By Sobolev's inequality, a
  // density acts on functions of finite energy through its norm in L^(6/5).
  const double width = table.reference.dim == 2 ? std::pow(comm.sum(terms.measure), 1.0 / 6) : 1;
  const double unbalanced = algebraic.remainder + 1e-13 * bound.energy_norm +
                            0.5 * width * std::pow(comm.sum(missed), 1 / 1.2);
  bound.estimate.total =
      std::hypot(std::sqrt(comm.sum(equilibrium)) + unbalanced, std::sqrt(comm.sum(conformity)));

  if (!flux.solution().values().problem->point_sources.empty()) {
    bound.obstacle = "a point source gives the exact solution infinite energy";
    weigh_near_sources(flux, squares);
    bound.estimate.total =
        std::sqrt(comm.sum(std::accumulate(squares.begin(), squares.end(), 0.0)));
  } else if (continuous.values().data_jump)
    bound.obstacle = jumping_dirichlet_values;
  else if (const std::vector<char> reasons = comm.gather_everywhere(std::vector<char>(
               terms.obstacle.c_str(),
               terms.obstacle.c_str() + terms.obstacle.size() + (terms.obstacle.empty() ? 0 : 1)));
           !reasons.empty())
    bound.obstacle = reasons.data(); // that of the lowest rank
  else if (!comm.any(terms.has_loads)) {
    // Dirichlet's principle for s, and Thomson's for the best multiple of sigma.
    const double lifting = std::sqrt(comm.sum(terms.lifting_energy));
    const double s_norm = std::sqrt(comm.sum(terms.s_energy)) + lifting;
    const double sigma_norm = std::sqrt(comm.sum(terms.sigma_energy)) + unbalanced;
    const double work = comm.sum(terms.work) - unbalanced * s_norm - lifting * sigma_norm;
    bound.energy = {work > 0 ? std::pow(work / sigma_norm, 2) : 0, (1 + 1e-12) * s_norm * s_norm};
  }
  return bound;
}
} // namespace wgmg
