#pragma once

#include "base/sparse_matrix.h"

namespace wgmg::internal
{
/// A SparseMatrix as Trilinos wants it: with only the ghost columns that are used, in the order of
/// their global numbers; with sorted rows; and, as its thresholds assume, of a size near one.
class SortedRows
{
public:
  /// Collective.
  explicit SortedRows(const SparseMatrix &matrix);

  /// The global numbers of the owned columns and then of the ghosts.
  std::vector<GlobalIndex> column_numbers;

  /// The rows are those of the matrix times this.
  double scale = 1;

  /// Writes the compressed rows.
  template <typename Offset>
  void copy_to(Offset *start, int *columns, double *values) const
  {
    std::copy(matrix.start.begin(), matrix.start.end(), start);
    copy_entries(columns, values);
  }

private:
  void copy_entries(int *columns, double *values) const;

  const SparseMatrix &matrix;
  std::vector<int> ghost_columns; ///< by the matrix's own ghost number
};
} // namespace wgmg::internal
