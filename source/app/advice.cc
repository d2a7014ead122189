#include "app/advice.h"

#include <wgmg/base/errors.h>
#include <wgmg/postprocess/totals.h>

#include "base/messages.h"
#include "fe/element.h"
#include "fe/problem_parts.h"
#include "io/output/quantities.h"
#include "operators/right_hand_side.h"

#include <deal.II/base/symmetric_tensor.h>
#include <deal.II/grid/tria.h>

#include <algorithm>
#include <cmath>
#include <sstream>

namespace wgmg::internal
{
namespace
{
std::string two_digits(const double value)
{
  std::ostringstream text;
  text.precision(2);
  text << value;
  return text.str();
}

template <typename Test>
bool any_material(const Problem &problem, const Test &test)
{
  return test(problem.material) ||
         std::any_of(problem.regions.begin(), problem.regions.end(),
                     [&](const Region &region) { return test(region.material); });
}

/// The energy that a cell's source alone gives to the weak gradient of degree 0 on a simplex, which
/// is f (x - centre) / dim in the flux. It is 0 unless A differs a hundredfold between directions.
template <int dim>
double locked_energy(const dealii::CellAccessor<dim> &cell, const Material &material)
{
  const dealii::Point<dim> centre = cell.center();
  Position x = {};
  for (int d = 0; d < dim; ++d)
    x[d] = centre[d];
  double f = 0;
  std::array<double, 9> values = {};
  const int n = int(material.coefficient.n_components());
  material.source.evaluate(dim, 1, x.data(), &f);
  if (f == 0 || n == 1)
    return 0;
  if (const double *own = material.coefficient.of_material_id(cell.material_id()))
    std::copy_n(own, n, values.begin());
  else
    material.coefficient.evaluate(dim, 1, x.data(), values.data());
  dealii::SymmetricTensor<2, dim> a;
  for (int i = 0; i < dim; ++i)
    for (int j = i; j < dim; ++j)
      a[i][j] = n > dim ? values[i * dim + j] : i == j ? values[i] : 0;
  const dealii::SymmetricTensor<2, dim> inverse = invert(a);
  if (!(a.norm() * inverse.norm() > 100))
    return 0;
  double moment = 0;
  for (const unsigned int v : cell.vertex_indices())
    moment += (cell.vertex(v) - centre) * inverse * (cell.vertex(v) - centre);
  return f * f * cell.measure() * moment / (dim * dim * (dim + 1) * (dim + 2));
}
} // namespace

void Advice::on_space(const WeakSpaceBase &space)
{
  if (!space.follows_curves())
    log.remark(
        "warning: a mesh is so coarse that its cells were kept straighter than the domain, as "
        "they would have turned inside out. Start from smaller cells.");
  if (!space.is_consistent())
    log.remark("warning: some hexahedra are not parallelepipeds. There degree 0 does not reproduce "
               "a linear solution, and the error of the flux may not fall with finer meshes. Set "
               "Discretization/Degree = 1, or Mesh/Cells = simplices.");
}

void Advice::on_probes(const Probes &probes)
{
  for (std::size_t i = 0; i < settings.output.probe_points.size(); ++i)
    if (probes.is_moved(i))
      log.remark("note: the probe at " +
                 to_text(settings.output.probe_points[i], settings.mesh.dim) +
                 " lies just outside the mesh, and shows the value at the nearest point.");
}

void Advice::on_system(const LinearSystem &system)
{
  has_zero_mean = system.reduced_matrix().is_singular();
  const double share = std::abs(system.removed_source());
  if (share > 1e-9)
    log.remark(std::string(share > 0.01 && settings.refinement.cycles == 1 ? "warning" : "note") +
               ": on this mesh the sources and inflows are out of balance by " +
               two_digits(100 * share) +
               "% of their size, which is removed as a uniform source. A finer mesh or a higher "
               "Discretization/Quadrature degree lowers that.");
}

void Advice::on_errors(const CycleReport &cycle)
{
  if (has_zero_mean && cycle.errors && cycle.discrete_errors &&
      std::abs(cycle.discrete_errors->mean) * std::sqrt(cycle.measure) >
          0.5 * cycle.errors->l2 +
              1e-9 * std::max(cycle.maximum, -cycle.minimum) * std::sqrt(cycle.measure))
    log.remark(
        "warning: without a Dirichlet or Robin face the solution gets the mean 0, but the exact "
        "one has the mean " +
        to_text(cycle.discrete_errors->mean) +
        ". The errors of u will not fall below that. Subtract it from Exact solution/Value.");
}

void Advice::on_constant_solution()
{
  log.remark("note: nothing flows, as there is no source and no path joins faces of different "
             "values. Cells that share only a corner or an edge are not joined.");
}

void Advice::on_bound(const WeakSpaceBase &space, const CycleErrors &errors,
                      const bool more_to_come)
{
  const double target = settings.refinement.target_error;
  const std::optional<double> reached = errors.relative_error();
  if (!errors.obstacle.empty())
    log.remark("note: there is no error bound, since " + errors.obstacle + ".");
  else if (reached && (settings.mesh.round || settings.mesh.geometry) &&
           (settings.discretization.geometry_degree == 1U || !space.follows_curves()))
    log.remark("note: the error bound is for the straight-sided domain that the cells fill.");
  if (target > 0 && !reached)
    log.remark("warning: the run stops here, as Refinement/Target error needs the error bound. Use "
               "Target estimate or Maximum unknowns.");
  else if (target > 0 && !more_to_come && *reached > target)
    log.remark("warning: the run ends at an error of up to " + two_digits(*reached) +
               ", above Refinement/Target error. Allow more Cycles or Maximum unknowns, or raise "
               "Discretization/Degree.");
}

template <int dim>
void Advice::on_last_mesh(const dealii::Triangulation<dim, dim> &mesh, const WeakSpaceBase &space)
{
  check_source(space);
  const std::array<std::size_t, 3> &size = settings.table_size;
  if (size[0] * size[1] * size[2] == 1)
    return;
  double boxes = 0; // the most that a cell spans along an axis
  for (const auto &cell : mesh.active_cell_iterators())
    if (cell->is_locally_owned())
      for (unsigned int v = 1; v < cell->n_vertices(); ++v)
        for (int d = 0; d < dim; ++d)
          boxes =
              std::max(boxes, std::abs(cell->vertex(v)[d] - cell->vertex(0)[d]) * double(size[d]) /
                                  (settings.upper_corner[d] - settings.lower_corner[d]));
  if (boxes = comm.max(boxes); boxes > 1.75)
    log.remark("warning: the mesh does not resolve the Coefficient table: a cell spans " +
               two_digits(boxes) +
               " of its boxes, so the results may be far off. Refine the mesh; for a box, set "
               "Mesh/Subdivisions = " +
               std::to_string(size[0]) + ", " + std::to_string(size[1]) +
               (dim == 3 ? ", " + std::to_string(size[2]) : "") + ".");
}

void Advice::check_source(const WeakSpaceBase &space)
{
  const unsigned int usual = space.element().load_degree, dense = dense_degree(space);
  if (dense <= usual ||
      !any_material(settings.problem, [](const Material &m) { return !m.source.is_constant(); }))
    return;
  std::vector<double> sums = {0, 0};
  comm.together([&] {
    try {
      const Array<double> seen = source_moments(space, settings.problem, usual);
      const Array<double> real = source_moments(space, settings.problem, dense);
      for (std::size_t i = 0; i < seen.size(); i += space.element().interior_size) {
        sums[0] += std::abs(seen[i] - real[i]);
        sums[1] += std::max(std::abs(seen[i]), std::abs(real[i]));
      }
    } catch (const InputError &) { // a formula need only be finite where the run uses it
      sums = {0, 0};
    }
  });
  comm.sum(sums);
  if (sums[0] > 0.1 * sums[1] && sums[0] > 0)
    log.remark("warning: the mesh does not resolve the source: the quadrature misplaces " +
               two_digits(std::min(99.0, 100 * sums[0] / sums[1])) +
               "% of it. Refine the mesh, or give a small source as a subsection Point source.");
}

template <int dim>
void Advice::on_last_flux(const dealii::Triangulation<dim, dim> &mesh, const Flux &flux)
{
  const Problem &problem = settings.problem;
  const bool may_lock =
      settings.mesh.kind == CellKind::simplex && settings.discretization.degree == 0 &&
      any_material(problem, [](const Material &m) { return m.coefficient.n_components() > 1; });
  if (may_lock || settings.refinement.cycles > 1)
    energy_norm = std::sqrt(std::abs(energy_product(flux, flux.solution())));
  if (!may_lock || settings.discretization.gradient_space == GradientSpace::bdm)
    return;
  const auto regions = regions_by_id(problem);
  double locked = 0;
  comm.together([&] {
    for (const auto &cell : mesh.active_cell_iterators())
      if (const auto region = regions.find(cell->material_id()); cell->is_locally_owned())
        locked += locked_energy(*cell, region == regions.end()
                                           ? problem.material
                                           : problem.regions[region->second].material);
  });
  if (const double share = comm.sum(locked) / (energy_norm * energy_norm); share > 0.03)
    log.remark("warning: the element of degree 0 locks on these simplices, as the coefficient is "
               "strongly anisotropic: " +
               two_digits(std::min(99.0, 100 * share)) +
               "% of the solution's energy is spurious. Set Discretization/Degree = 1, Gradient "
               "space = BDM, or Mesh/Cells = hypercubes.");
}

void Advice::on_rates(const RunReport &report)
{
  const std::size_t last = report.cycles.size() - 1;
  const CycleReport &cycle = report.cycles[last];
  const double error = std::fmin(cycle.estimate, energy_error.of(cycle));
  if (last == 0 || cycle.residual < 1e-13 ||
      !(error < 300 * settings.solver.tolerance * energy_norm))
    return;

  // A solution that the element holds exactly never has a rate, and gets no warning.
  bool has_fallen = false, has_slowed = false;
  for (const Quantity &quantity : shown_quantities(report)) {
    const double ideal = quantity.key == l2_error.key ? (report.element.degree + 1.0) / report.dim
                                                      : report.ideal_rate();
    for (std::size_t i = 1; i <= last; ++i)
      has_fallen = has_fallen || quantity.rate(report, i) > 0.9 * ideal;
    has_slowed =
        has_slowed || quantity.rate(report, last) < (report.is_uniform ? 0.9 : 0.3) * ideal;
  }
  if (has_fallen && has_slowed)
    log.remark("warning: the solver's error shows: on the last mesh the errors fall more slowly "
               "than they should. Set Solver/Tolerance = " +
               two_digits(std::max(1e-14, 1e-4 * settings.solver.tolerance)) + ".");
}

void Advice::on_flux(const CycleReport &cycle)
{
  constexpr double poor_imbalance = 1e-4, good_imbalance = 1e-6, tightest_tolerance = 1e-15;
  const bool at_rounding = cycle.residual > settings.solver.tolerance;
  if (at_rounding)
    log.remark("note: the residual stays at " + two_digits(cycle.residual) +
               ", above the tolerance. Rounding the solution to double precision alone causes that "
               "much, so no solver could do better.");
  if (cycle.imbalance <= poor_imbalance)
    return;

  const double needed = cycle.residual * good_imbalance / cycle.imbalance;
  const std::string cure =
      at_rounding || needed < tightest_tolerance
          ? "Double precision allows little better: lower the contrast of the coefficient, or "
            "subtract a constant from the Dirichlet values so that they are small."
          : "Set Solver/Tolerance = " + two_digits(std::pow(10.0, std::floor(std::log10(needed)))) +
                ".";
  log.remark("warning: the imbalance of the flux is " + two_digits(cycle.imbalance) +
             " although the residual is " + two_digits(cycle.residual) +
             ", so the outflows may be poor. " + cure);
}

std::string not_converged_message(const CycleReport &cycle, const SolverSettings &settings)
{
  const bool is_default = settings.method == Method::cg && settings.smoother == "auto" &&
                          settings.preconditioner == PreconditionerKind::automatic &&
                          settings.auxiliary_space == AuxiliarySpaceKind::automatic &&
                          settings.auxiliary_solver == "auto";
  const std::string start = "the solver did not converge on the mesh of " +
                            with_commas(cycle.unknowns) + " unknowns: after " +
                            std::to_string(cycle.steps) + " steps ";
  if (!std::isfinite(cycle.residual))
    return start + "its numbers overflowed.\nLower the contrast of the coefficient, write a huge "
                   "Robin coefficient as a Dirichlet condition, or try another Solver/Method.";
  return start + "the residual is " + two_digits(cycle.residual) + ", and the tolerance " +
         to_text(settings.tolerance) +
         ".\nRaise Solver/Maximum steps or Solver/Tolerance, or try " +
         (is_default ? "Solver/Method = direct." : "the default settings of Solver.");
}

template void Advice::on_last_mesh(const dealii::Triangulation<2, 2> &, const WeakSpaceBase &);
template void Advice::on_last_mesh(const dealii::Triangulation<3, 3> &, const WeakSpaceBase &);
template void Advice::on_last_flux(const dealii::Triangulation<2, 2> &, const Flux &);
template void Advice::on_last_flux(const dealii::Triangulation<3, 3> &, const Flux &);
} // namespace wgmg::internal
