#pragma once

#include <wgmg/postprocess/continuous_solution.h>

#include <vector>

namespace wgmg
{
/// The solution on a rank's cells, cut into linear pieces for viewing. Cells share no points, as
/// the solution jumps between them. A polytope stays whole, with its vertices as its points.
struct Samples
{
  int dim = 2;
  CellKind kind = CellKind::simplex;
  unsigned int points_per_cell = 0;

  /// The pieces of one cell, by their points within it. Hypercubes list them lexicographically.
  /// Each piece has a positive orientation in every cell.
  std::vector<Index> pieces;

  // For each point of each cell:
  std::vector<double> positions; ///< three numbers
  std::vector<double> solution;
  std::vector<double> flux; ///< three numbers

  // For each cell:
  unsigned int coefficient_components = 1; ///< 1, or 9 for the rows of a 3 x 3 tensor
  std::vector<double> coefficient;         ///< its mean
  std::vector<long> material;
  std::vector<double> estimate; ///< the indicator, not its square; may be empty

  std::vector<double> continuous_solution; ///< for each point; may be empty
  std::vector<double> error = {};          ///< u - u_0 for each point; may be empty

  GlobalIndex first_cell = 0; ///< the number of the rank's first cell among those of all ranks

  /// For polytopes, in place of `points_per_cell`: the first point of each cell, and last their
  /// number. The points of a polygon go round it.
  std::vector<std::size_t> first_points = {};

  /// For polyhedra, in place of `pieces`. Each has the number of its faces, and for each face the
  /// number of its points and then these, counted within the cell.
  std::vector<Index> faces = {};
};

/// Samples a solution finely enough to show its polynomials. It leaves `estimate` empty, and
/// `material` holds the material ids.
Samples sample(const Flux &flux);
Samples sample(const Flux &flux, const ContinuousSolution &continuous);

/// Fills Samples::error. Where the exact solution has no value, the error is zero.
void add_error(Samples &samples, const ExactSolution &exact);
} // namespace wgmg
