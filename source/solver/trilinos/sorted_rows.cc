#include "solver/trilinos/sorted_rows.h"

#include <cmath>
#include <limits>
#include <map>
#include <numeric>
#include <stdexcept>

namespace wgmg::internal
{
SortedRows::SortedRows(const SparseMatrix &matrix)
    : column_numbers(matrix.n_rows()), matrix(matrix), ghost_columns(matrix.indices.n_ghosts())
{
  const IndexMap &map = matrix.indices;
  constexpr GlobalIndex largest_int = std::numeric_limits<int>::max();
  if (map.communicator().any(map.n_global() > largest_int || matrix.values.size() > largest_int))
    throw std::length_error("the matrix is too large for the 32-bit indices of Trilinos.");

  std::iota(column_numbers.begin(), column_numbers.end(), map.first());
  std::map<GlobalIndex, Index> ghosts;
  for (const Index column : matrix.columns)
    if (column >= map.n_owned())
      ghosts.emplace(map.global(column), column - map.n_owned());
  for (const auto &[global, ghost] : ghosts) {
    ghost_columns[ghost] = int(column_numbers.size());
    column_numbers.push_back(global);
  }

  double largest = 0;
  for (Index i = 0; i < matrix.n_rows(); ++i)
    largest = std::max(largest, matrix.values[matrix.start[i]]);
  scale = std::ldexp(1.0, -std::ilogb(map.communicator().max(largest)));
}

void SortedRows::copy_entries(int *columns, double *values) const
{
  const Index n = matrix.n_rows();
  for (Index i = 0; i < n; ++i)
    for (std::size_t k = matrix.start[i]; k < matrix.start[i + 1]; ++k) {
      const Index own = matrix.columns[k];
      const int column = own < n ? int(own) : ghost_columns[own - n];
      std::size_t place = k;
      for (; place > matrix.start[i] && columns[place - 1] > column; --place) {
        columns[place] = columns[place - 1];
        values[place] = values[place - 1];
      }
      columns[place] = column;
      values[place] = scale * matrix.values[k];
    }
}
} // namespace wgmg::internal
