#pragma once

#include <wgmg/postprocess/continuous_solution.h>

#include <vector>

namespace wgmg
{
/// The solution on a rank's cells, cut into linear pieces for viewing. Cells share no points, as
/// the solution jumps between them.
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
};

/// Samples a solution finely enough to show its polynomials. It leaves `estimate` empty, and
/// `material` holds the material ids.
Samples sample(const Flux &flux);
Samples sample(const Flux &flux, const ContinuousSolution &continuous);
} // namespace wgmg
