#include "app/memory_model.h"

#include "fe/polynomials.h"

#include "mesh/sides.h"
#include "solver/footprint.h"
#include <cmath>

namespace wgmg::internal
{
namespace
{
/// The numbers of functions on one cell.
struct Sizes
{
  explicit Sizes(const RunSettings &settings) : cell{settings.mesh.kind, settings.mesh.dim}
  {
    if (settings.discretization.is_polynomial()) {
      const Discretization &element = settings.discretization;
      const ReferenceCell simplex = {CellKind::simplex, cell.dim};
      sides = double(Sides(settings.mesh).size()) / double(settings.mesh.n_cells());
      boundary = sides * double(Polynomials(simplex.face(), element.degree).size());
      interior = double(Polynomials(simplex, element.degree_in_cells()).size());
      gradient = double(cell.dim * Polynomials(simplex, element.degree_of_gradients()).size());
      points = cell.dim == 2 ? sides : 2 * sides - 4;
      // The continuous solution and the flux of the bound live on the simplices of the fans.
      nodes = (cell.dim == 2 ? sides : 4 * sides - 12) *
              double(2 + Polynomials(simplex,
                                     std::max(element.degree, element.degree_of_gradients()) + 2)
                             .size());
      return;
    }
    const unsigned int degree = settings.discretization.degree;
    const bool bdm = settings.discretization.gradient_space == GradientSpace::bdm;
    boundary = double(cell.n_faces() * Polynomials(cell.face(), degree + (bdm ? 1 : 0)).size());
    interior = double(Polynomials(cell, degree).size());
    points = double(Polynomials(cell, degree + 1).size());
    nodes = double(Polynomials(cell, settings.discretization.order() + 1).size());
    gradient = bdm ? cell.dim * points
                   : boundary + cell.dim * interior * degree /
                                    (degree + (cell.is_simplex() ? cell.dim : 1));
  }

  ReferenceCell cell;
  double boundary, interior, points, nodes, gradient;
  double sides = 0; ///< of a polytope
};
} // namespace

double MemoryModel::unknowns(const double n_cells) const
{
  const Sizes n(settings);
  return n_cells * (n.boundary / 2 + (settings.system == SystemKind::full ? n.interior : 0));
}

double MemoryModel::bytes(const double n_cells) const
{
  const Sizes n(settings);
  const bool simplex = n.cell.is_simplex(), flat = n.cell.dim == 2;

  // All that follows is in bytes for each cell.
  const double mesh = n.sides > 0 ? (flat ? 60 : 100) * n.sides
                      : simplex   ? (flat ? 220 : 400)
                                  : (flat ? 500 : 1100);
  const double building = simplex ? (flat ? 350 : 620) : 1.2 * mesh;
  const double kept = mesh + (settings.refinement.adaptive && simplex ? 60.0 * n_ranks : 0) +
                      16 * (n.boundary + n.interior);
  const double couplings = n.boundary * n.boundary;
  const double fill =
      flat ? 5 * std::log2(n_cells + 1) : 25 * std::cbrt(n_cells); // of a factorization

  double solving = 100 + 80 * unknowns(1) +
                   unshared * (4 * couplings + 8 * n.interior * (n.boundary + n.interior / 2));
  const Footprint footprint{n.cell.dim,
                            !simplex ? 1
                            : flat   ? 1.0 / 2
                                     : 1.0 / 6,
                            n.boundary, fill, n_ranks > 1};
  solving += smoother_bytes(plan, footprint) + auxiliary_bytes(plan, footprint);
  if (plan.method == Method::direct || plan.preconditioner == PreconditionerKind::amg ||
      settings.output.matrices)
    solving += 36 * std::pow(unknowns(1) + n.boundary / 2, 2);
  if (plan.method == Method::direct)
    solving += couplings * fill;

  const OutputSettings &output = settings.output;
  const bool is_reconstructed =
      output.error_bound || output.probe_points.size() + output.probe_lines.size() > 0;
  const double postprocessing =
      16 * n.gradient + (settings.output.fields ? 90 * n.points + 350 : 100) +
      (is_reconstructed ? (simplex ? 40 : 55 + 40 * unshared) * n.nodes + 200 : 0);

  // Each rank also has the element's tables, and the buffers of the libraries.
  constexpr double margin = 1.1;
  return n_ranks * (30e6 + 120 * n.gradient * n.gradient) +
         margin * n_cells * std::max(building, kept + std::max(solving, postprocessing));
}
} // namespace wgmg::internal
