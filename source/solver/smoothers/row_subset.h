#pragma once

#include "solver/smoothers/block_matrix.h"

namespace wgmg::internal
{
/// Some rows of a matrix, with a numbering of their own through all ranks.
class RowSubset
{
public:
  /// The owned rows for which `is_chosen(i)` holds. Collective.
  template <typename Condition>
  RowSubset(const IndexMap &map, const Condition &is_chosen) : numbers(map.n_local(), outside)
  {
    for (Index i = 0; i < map.n_owned(); ++i)
      if (is_chosen(i))
        rows.push_back(i);
    indices = IndexMap(map.communicator(), Index(rows.size()));
    for (std::size_t k = 0; k < rows.size(); ++k)
      numbers[rows[k]] = indices.first() + k;
    map.update_ghosts(numbers.data());
  }

  /// For owned rows and ghosts.
  bool holds(const Index i) const { return numbers[i] != outside; }

  /// The couplings between these rows of all ranks. Collective.
  BlockMatrix part_of(const RowSource &whole) const
  {
    BlockMatrix part(indices, whole.block_size());
    Row row(part.size), kept(part.size);
    for (const Index i : rows) {
      whole.get_row(i, row);
      kept.clear();
      for (std::size_t k = 0; k < row.size(); ++k)
        if (holds(row.column(k)))
          kept.add(part.indices.include(numbers[row.column(k)]), row.block(k));
      part.append(kept);
    }
    part.indices.connect();
    return part;
  }

  std::vector<Index> rows; ///< the owned ones

private:
  static constexpr GlobalIndex outside = ~GlobalIndex(0);

  IndexMap indices;
  Array<GlobalIndex> numbers; ///< in `indices`
};

/// Some blocks of some rows, as a matrix with a row for each of the `unknowns`.
class Couplings
{
public:
  explicit Couplings(const RowSource &rows) : n_owned(rows.map().n_owned()), size(rows.block_size())
  {
  }

  /// All blocks of the rows of a subset.
  Couplings(const RowSource &rows, const RowSubset &subset) : Couplings(rows)
  {
    Row row(size);
    for (const Index i : subset.rows) {
      rows.get_row(i, row);
      add_row(row, [](Index) { return true; });
    }
  }

  /// Takes the blocks of a row in whose columns `is_wanted(column)` holds.
  template <typename Condition>
  void add_row(const Row &row, const Condition &is_wanted)
  {
    for (std::size_t k = 0; k < row.size(); ++k) {
      if (!is_wanted(row.column(k)))
        continue;
      const bool is_own = row.column(k) < n_owned;
      const std::size_t first = (row.column(k) - (is_own ? 0 : n_owned)) * size;
      for (std::size_t a = 0; a < size; ++a)
        for (std::size_t b = 0; b < size; ++b)
          if (const double value = row.block(k)[a * size + b]; value != 0)
            (is_own ? own : remote)
                .push_back({Index(unknowns.size() + a), Index(first + b), value});
    }
    for (std::size_t a = 0; a < size; ++a)
      unknowns.push_back(Index(row.column(0) * size + a));
  }

  /// The product with x. `exchange` is that of its ghosts, or null for those of the last call.
  /// Collective.
  void multiply(const double *x, std::vector<double> &ghosts, GhostExchange *exchange,
                std::vector<double> &product) const
  {
    if (exchange != nullptr)
      exchange->start_update(x);
    product.assign(unknowns.size(), 0.0);
    for (const Entry &entry : own)
      product[entry.row] += entry.value * x[entry.column];
    if (exchange != nullptr)
      exchange->finish_update(ghosts.data());
    for (const Entry &entry : remote)
      product[entry.row] += entry.value * ghosts[entry.column];
  }

  /// Subtracts the product of the transposed matrix with `x` from `y`. Collective.
  void subtract_transposed(const double *x, std::vector<double> &ghosts, GhostExchange &exchange,
                           double *y) const
  {
    std::fill(ghosts.begin(), ghosts.end(), 0.0);
    for (const Entry &entry : remote)
      ghosts[entry.column] -= entry.value * x[entry.row];
    exchange.start_add(ghosts.data());
    for (const Entry &entry : own)
      y[entry.column] -= entry.value * x[entry.row];
    exchange.finish_add(y);
  }

  std::vector<Index> unknowns;

private:
  struct Entry
  {
    Index row, column;
    double value;
  };

  const Index n_owned;
  const std::size_t size;
  std::vector<Entry> own, remote; ///< remote columns count from the first ghost
};
} // namespace wgmg::internal
