#include "solver/smoothers/rank_rows.h"

#include "base/dense.h"

#include <numeric>

namespace wgmg::internal
{
namespace
{
/// A matrix slightly above (B B^T)^(1/2), the size of a block. Heron's iteration comes from above.
Matrix magnitude(const Matrix &block)
{
  const double norm = std::sqrt(
      std::inner_product(block.values.begin(), block.values.end(), block.values.begin(), 0.0));
  Matrix unit = block, root = identity(block.rows);
  for (double &value : unit.values)
    value /= norm;
  const Matrix square = unit * transpose(unit);
  for (int step = 0; step < (block.rows > 1 ? 4 : 0); ++step) {
    const Matrix quotient = square * inverse(root);
    for (std::size_t i = 0; i < root.rows; ++i)
      for (std::size_t j = 0; j < root.rows; ++j)
        root(i, j) = root(i, j) / 2 + (quotient(i, j) + quotient(j, i)) / 4;
  }
  for (double &value : root.values)
    value *= norm;
  return root;
}
} // namespace

RankRows::RankRows(const RowSource &rows)
    : source(&rows), columns(rows.map()), size(rows.block_size()), kept(size),
      ghost_values(columns.n_ghosts() * size), exchange(columns, size * sizeof(double))
{
}

void RankRows::split_row(const Index i, Row &row)
{
  bool reaches_out = false;
  for (std::size_t k = 1; k < row.size(); ++k)
    reaches_out = reaches_out || row.column(k) >= n_rows();
  if (!reaches_out)
    return;

  kept.clear();
  Matrix block(size, size), added(size, size);
  for (std::size_t k = 0; k < row.size(); ++k) {
    if (row.column(k) < n_rows()) {
      std::copy_n(row.block(k), size * size, kept.append(row.column(k)));
      continue;
    }
    const std::size_t n_before = remote.size();
    for (std::size_t e = 0; e < size * size; ++e)
      if ((block.values[e] = row.block(k)[e]) != 0)
        remote.push_back(
            {i * size + e / size, (row.column(k) - n_rows()) * size + e % size, -block.values[e]});
    if (remote.size() > n_before) {
      const Matrix size_of_block = magnitude(block);
      for (std::size_t e = 0; e < size * size; ++e)
        added.values[e] += size_of_block.values[e] / 2;
    }
  }
  for (std::size_t e = 0; e < size * size; ++e) {
    kept.block(0)[e] += added.values[e];
    diagonal.push_back({i * size + e / size, i * size + e % size, added.values[e]});
  }
  std::swap(row, kept);
}

void RankRows::add_coupling(const double *x, double *y) const
{
  exchange.start_update(x);
  for (const Entry &entry : diagonal)
    y[entry.row] += entry.value * x[entry.column];
  exchange.finish_update(ghost_values.data());
  for (const Entry &entry : remote)
    y[entry.row] += entry.value * ghost_values[entry.column];
}
} // namespace wgmg::internal
