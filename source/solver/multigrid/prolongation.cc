#include "solver/multigrid/prolongation.h"

#include <numeric>

namespace wgmg::internal
{
void Prolongation::finish(const IndexMap &fine)
{
  struct SentRow
  {
    std::size_t n;
    std::array<GlobalIndex, longest_row> columns;
    std::array<double, longest_row> weights;
  };
  const Communicator &comm = fine.communicator();
  std::vector<std::vector<GlobalIndex>> wanted(comm.size());
  for (Index i = fine.n_owned(); i < fine.n_local(); ++i)
    wanted[fine.owner(fine.global(i))].push_back(fine.global(i));
  std::vector<std::vector<SentRow>> rows;
  for (const std::vector<GlobalIndex> &from_rank : comm.exchange(wanted)) {
    rows.emplace_back();
    for (const GlobalIndex number : from_rank) {
      const std::size_t i = number - fine.first();
      SentRow row{start[i + 1] - start[i], {}, {}};
      for (std::size_t k = 0; k < row.n; ++k) {
        row.columns[k] = coarse.global(columns[start[i] + k]);
        row.weights[k] = weights[start[i] + k];
      }
      rows.back().push_back(row);
    }
  }
  rows = comm.exchange(rows);

  std::vector<std::size_t> next(comm.size(), 0);
  for (Index i = fine.n_owned(); i < fine.n_local(); ++i) {
    const int owner = fine.owner(fine.global(i));
    const SentRow &row = rows[owner][next[owner]++];
    for (std::size_t k = 0; k < row.n; ++k)
      add(row.columns[k], row.weights[k]);
    close_row();
  }
  coarse.connect();
}

SparseMatrix Prolongation::galerkin_product(const SparseMatrix &matrix) const
{
  AssertDimension(start.size() - 1, matrix.indices.n_local());

  // The entries of the owned rows of P, by column.
  struct Entry
  {
    Index row, place;
  };
  Array<Index> ends(coarse.n_local() + 1, 0);
  Array<Entry> entries(start[matrix.n_rows()]);
  for (std::size_t k = 0; k < entries.size(); ++k)
    ++ends[columns[k] + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  for (Index i = 0; i < matrix.n_rows(); ++i)
    for (Index k = start[i]; k < start[i + 1]; ++k)
      entries[ends[columns[k]]++] = {i, k};

  SparseMatrix product;
  product.indices = coarse;
  product.columns.reserve(2 * matrix.columns.size());
  product.values.reserve(2 * matrix.values.size());
  RowBuilder builder(product, coarse.n_local());
  for (Index row = 0, next = 0; row < coarse.n_local(); ++row) {
    for (; next < ends[row]; ++next) {
      const auto [i, place] = entries[next];
      for (std::size_t a = matrix.start[i]; a < matrix.start[i + 1]; ++a) {
        const Index j = matrix.columns[a];
        const double value = weights[place] * matrix.values[a];
        for (Index k = start[j]; k < start[j + 1]; ++k)
          builder.add(columns[k], value * weights[k]);
      }
    }
    builder.close_row();
  }
  product.sum_over_ranks();
  return product;
}
} // namespace wgmg::internal
