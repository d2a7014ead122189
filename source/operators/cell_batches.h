#pragma once

#include "fe/weak_gradient.h"

#include <limits>

namespace wgmg::internal
{
/// The rank's cells, sorted into SIMD batches.
///
/// Affine cells with a constant coefficient have the same *shape* if they differ only by a shift,
/// a magnification and a factor on the coefficient. Their matrices then differ by a factor, and
/// where there are enough of them, they fill batches of their own and share one matrix. Polytopes
/// have no shapes; those of a batch have the same number of sides.
struct CellBatches
{
  /// Evaluates the coefficient on all cells, and so may throw an InputError. On polytopes that is
  /// left to CellMatrices, which calls note_coefficient().
  explicit CellBatches(const WeakSpaceBase &space);

  void note_coefficient(Index cell, double size, double variation);

  struct Entry
  {
    CellBatch cells;
    Index shape; ///< of all its cells, or invalid_index if each has a matrix of its own
  };

  std::vector<Entry> batches;
  std::vector<Index> representatives; ///< a cell of each shape

  /// For each cell, its matrix over that of its shape; one if it shares none.
  Array<double> scales;

  /// For each cell, the mean eigenvalue of the coefficient.
  Array<double> coefficient_sizes;

  /// The smallest and the largest of those.
  double lowest_size = std::numeric_limits<double>::max(), highest_size = 0;

  /// The cells within which some diagonal entry of the coefficient varies over twofold, each with
  /// the largest such ratio.
  std::vector<std::pair<Index, double>> variations;
};
} // namespace wgmg::internal
