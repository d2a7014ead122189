#include "solver/smoothers/rank_rows.h"

#include <cmath>

namespace wgmg::internal
{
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
  std::vector<double> sums(size, 0.0);
  for (std::size_t k = 0; k < row.size(); ++k)
    if (row.column(k) < n_rows())
      std::copy_n(row.block(k), size * size, kept.append(row.column(k)));
    else
      for (std::size_t e = 0; e < size * size; ++e)
        if (const double value = row.block(k)[e]; value != 0) {
          remote.push_back(
              {i * size + e / size, (row.column(k) - n_rows()) * size + e % size, -value});
          sums[e / size] += std::abs(value) / 2;
        }
  for (std::size_t a = 0; a < size; ++a) {
    kept.block(0)[a * size + a] += sums[a];
    diagonal.push_back({i * size + a, i * size + a, sums[a]});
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
