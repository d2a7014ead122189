#include "app/memory_model.h"

#include "fe/polynomials.h"
#include "problem/survey.h"

#include <algorithm>
#include <cmath>

namespace wgmg::internal
{
namespace
{
double n_polynomials(const ReferenceCell &cell, const unsigned int degree)
{
  return double(Polynomials(cell, degree).size());
}

/// Whether the hypercubes are all parallelograms or parallelepipeds, to within a millionth.
bool has_affine_hypercubes(const CoarseMesh &mesh)
{
  const unsigned int n = mesh.vertices_per_cell();
  for (std::size_t first = 0; first < mesh.cells.size(); first += n) {
    const auto x = [&](const unsigned int v) { return mesh.vertices[mesh.cells[first + v]]; };
    double size = 0, twist = 0;
    for (unsigned int v = 1; v < n; ++v)
      for (int d = 0; d < mesh.dim; ++d) {
        const unsigned int rest = v & (v - 1); // without the step along the first axis
        size = std::max(size, std::abs(x(v)[d] - x(0)[d]));
        twist = std::max(twist, std::abs(x(v)[d] - x(rest)[d] - x(v - rest)[d] + x(0)[d]));
      }
    if (twist > 1e-6 * size)
      return false;
  }
  return true;
}

/// Whether the cells will share their matrices, as far as that can be told.
bool will_share_matrices(const RunSettings &settings)
{
  const CoarseMesh &mesh = settings.mesh;
  bool constant = settings.problem.material.coefficient.is_constant();
  for (const Region &region : settings.problem.regions)
    constant = constant && region.material.coefficient.is_constant();
  return constant && !mesh.round && mesh.refinements >= 2 &&
         (mesh.kind == CellKind::simplex || has_affine_hypercubes(mesh));
}
} // namespace

MemoryModel::MemoryModel(const RunSettings &settings, const int n_ranks)
    : settings(settings), n_ranks(n_ranks), cell{settings.mesh.kind, settings.mesh.dim},
      shares_matrices(will_share_matrices(settings))
{
  const unsigned int degree = settings.discretization.degree;
  const bool bdm = settings.discretization.gradient_space == GradientSpace::bdm;
  n_boundary = cell.n_faces() * n_polynomials(cell.face(), degree + (bdm ? 1 : 0));
  n_interior = n_polynomials(cell, degree);
  n_gradient = bdm ? cell.dim * n_polynomials(cell, degree + 1)
                   : n_boundary + cell.dim * n_interior * degree /
                                      (degree + (cell.is_simplex() ? cell.dim : 1));

  // These bounds lie a little below those at which the solver changes its parts.
  const Survey survey(settings.mesh, settings.problem);
  is_rough = survey.largest_coefficient > 10 * survey.smallest_coefficient ||
             survey.stretched_share > 0.03;
}

double MemoryModel::unknowns(const double n_cells) const
{
  return n_cells * (n_boundary / 2 + (settings.system == SystemKind::full ? n_interior : 0));
}

double MemoryModel::bytes(const double n_cells) const
{
  const bool simplex = cell.is_simplex(), flat = cell.dim == 2;
  const double mesh = simplex ? (flat ? 220 : 400) : (flat ? 500 : 1100);
  const double building = simplex ? (flat ? 350 : 620) : 1.2 * mesh;
  const double kept = mesh + (settings.refinement.adaptive && simplex ? 60.0 * n_ranks : 0) +
                      16 * (n_boundary + n_interior);
  const double solving = cell_matrices() + solver(n_cells) + auxiliary_solver(n_cells);

  // Each rank also has the element's tables, and the buffers of the libraries.
  const double fixed = 30e6 + 120 * n_gradient * n_gradient;
  constexpr double margin = 1.1;
  return n_ranks * fixed +
         margin * n_cells * std::max(building, kept + std::max(solving, postprocessing()));
}

double MemoryModel::cell_matrices() const
{
  const double own = 4 * n_boundary * n_boundary + 8 * n_interior * (n_boundary + n_interior / 2);
  return 100 + (shares_matrices ? 0 : own);
}

double MemoryModel::solver(const double n_cells) const
{
  const SolverSettings &choice = settings.solver;
  const double couplings = n_boundary * n_boundary;
  double sum = 80 * unknowns(1);
  if (choice.smoother == "lines" || (choice.smoother == "auto" && is_rough))
    sum += (n_ranks > 1 ? 32 : 20) * couplings; // lines that change ranks take a copy of the rows
  else if (choice.smoother != "Jacobi" && choice.smoother != "Chebyshev")
    sum += 5 * couplings;
  if (choice.method == Method::direct || choice.preconditioner == PreconditionerKind::amg ||
      settings.output.matrices)
    sum += 36 * std::pow(unknowns(1) + n_boundary / 2, 2);
  if (choice.method == Method::direct) // the fill of nested dissection
    sum += couplings * (cell.dim == 2 ? 5 * std::log2(n_cells + 1) : 25 * std::cbrt(n_cells));
  return sum;
}

double MemoryModel::auxiliary_solver(const double n_cells) const
{
  const bool flat = cell.dim == 2;
  const double vertices = !cell.is_simplex() ? 1 : flat ? 1.0 / 2 : 1.0 / 6;
  double for_vertex = flat ? (cell.is_simplex() ? 600 : 300) : 480;
  if (is_rough)
    for_vertex += flat ? 600 : 4000;
  if (settings.solver.auxiliary_solver == "direct")
    for_vertex += (is_rough ? 3 : 1) * (flat ? 25 * std::log2(vertices * n_cells + 1)
                                             : 110 * std::cbrt(vertices * n_cells));
  return vertices * for_vertex;
}

double MemoryModel::postprocessing() const
{
  const unsigned int degree = settings.discretization.degree;
  const double traces = n_polynomials(cell.face(), degree + 1) * (cell.dim == 2 ? 1 : 3);
  const double samples = settings.output.fields ? 90 * n_polynomials(cell, degree + 1) + 350 : 0;
  return 16 * n_gradient + std::max(4 * (traces + 4) * cell.n_faces(), samples);
}
} // namespace wgmg::internal
