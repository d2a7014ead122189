// Gauss-Seidel across ranks.
//
// The *border* is the set of rows that a higher rank reads. The other rows, the *inner* ones, of
// different ranks are not coupled, so all ranks sweep them at once and lose nothing. The border is
// relaxed before and after them. Its rows on different ranks are coupled only where three ranks
// meet, and there it takes the l1 hybrid form: those couplings are left out, and half the sum of
// their sizes is added to the diagonal, so that the sweeps converge on any partition.

#include "base/dense.h"
#include "solver/smoothers/block_matrix.h"
#include "solver/smoothers/sweeps.h"

#include <numeric>
#include <unordered_set>

namespace wgmg::internal
{
namespace
{
/// A matrix slightly above (B B^T)^(1/2), the size of a block. Heron's iteration comes from above.
Matrix magnitude(const Matrix &block)
{
  const double norm = std::sqrt(
      std::inner_product(block.values.begin(), block.values.end(), block.values.begin(), 0.0));
  if (norm == 0)
    return block;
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

/// For each row and ghost, its number among the border rows of its rank, or invalid_index.
Array<Index> number_border(const IndexMap &map, const Array<GlobalIndex> &groups)
{
  Array<double> readers(map.n_local(), 0.0);
  for (Index i = map.n_owned(); i < map.n_local(); ++i)
    readers[i] = map.global(i) < map.first() ? 1 : 0;
  map.add_to_owners(readers.data());
  std::unordered_set<GlobalIndex> read_groups;
  for (Index i = 0; i < groups.size(); ++i)
    if (readers[i] > 0)
      read_groups.insert(groups[i]);

  Array<Index> numbers(map.n_local());
  for (Index i = 0, next = 0; i < map.n_owned(); ++i) {
    const bool is_read = groups.empty() ? readers[i] > 0 : read_groups.count(groups[i]) > 0;
    numbers[i] = is_read ? next++ : invalid_index;
  }
  map.update_ghosts(numbers.data());
  return numbers;
}

/// Some blocks of some rows, as a matrix with a row for each of the `unknowns`.
class Couplings
{
public:
  explicit Couplings(const RowSource &rows) : n_owned(rows.map().n_owned()), size(rows.block_size())
  {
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
      for (std::size_t e = 0; e < size * size; ++e)
        if (const double value = row.block(k)[e]; value != 0)
          (is_own ? own : remote)
              .push_back({Index(unknowns.size() + e / size), Index(first + e % size), value});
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

/// The owned rows with only the couplings between inner ones. Asking for an inner row adds its
/// other blocks to `taken`.
class InnerRows : public RowSource
{
public:
  InnerRows(const RowSource &rows, const Array<Index> &border, Couplings &taken)
      : rows(rows), border(border), taken(taken), indices(Communicator(), rows.map().n_owned()),
        kept(rows.block_size())
  {
  }

  const IndexMap &map() const override { return indices; }
  std::size_t block_size() const override { return rows.block_size(); }

  void get_row(const Index i, Row &row) const override
  {
    rows.get_row(i, row);
    const auto is_outside = [&](const Index j) {
      return j >= indices.n_owned() || border[j] != invalid_index;
    };
    bool reaches_out = false;
    for (std::size_t k = 0; k < row.size(); ++k)
      reaches_out |= is_outside(row.column(k));
    if (!reaches_out)
      return;

    // A coupling to an inner ghost is so small that the ghost's row has dropped it.
    if (!is_outside(i))
      taken.add_row(row, [&](const Index j) { return border[j] != invalid_index; });
    kept.clear();
    for (std::size_t k = 0; k < row.size(); ++k)
      if (k == 0 || !(is_outside(i) || is_outside(row.column(k))))
        kept.add(row.column(k), row.block(k));
    std::swap(row, kept);
  }

private:
  const RowSource &rows;
  const Array<Index> &border;
  Couplings &taken;
  const IndexMap indices;
  mutable Row kept;
};

/// The couplings between the rank's border rows, in the l1 form. The whole rows go to `whole`.
BlockMatrix border_matrix(const RowSource &rows, const Array<Index> &border, Couplings &whole)
{
  const std::size_t size = rows.block_size();
  const Index n_owned = rows.map().n_owned();
  BlockMatrix matrix({}, size);
  Row row(size), kept(size);
  Matrix block(size, size);
  for (Index i = 0; i < n_owned; ++i) {
    if (border[i] == invalid_index)
      continue;
    rows.get_row(i, row);
    whole.add_row(row, [](Index) { return true; });
    kept.clear();
    for (std::size_t k = 0; k < row.size(); ++k) {
      const Index j = row.column(k);
      std::transform(row.block(k), row.block(k) + size * size, block.values.begin(),
                     [](const double value) { return value / 2; });
      if (border[j] != invalid_index && j < n_owned)
        kept.add(border[j], row.block(k));
      else if (border[j] != invalid_index)
        kept.add(border[i], magnitude(block).values.data());
    }
    matrix.append(kept);
  }
  matrix.indices = IndexMap(Communicator(), matrix.n_rows());
  return matrix;
}

class BorderSweeps : public Sweeps
{
public:
  BorderSweeps(const RowSource &rows, const SweepMaker make, const Array<GlobalIndex> &groups)
      : columns(rows.map()), border_rows(rows), inner_to_border(rows),
        exchange(columns, rows.block_size() * sizeof(double)),
        ghosts(columns.n_ghosts() * rows.block_size()),
        inner_b(columns.n_owned() * rows.block_size())
  {
    const Array<Index> numbers = number_border(columns, groups);
    border = make(border_matrix(rows, numbers, border_rows));
    inner = make(InnerRows(rows, numbers, inner_to_border));
    border_x.resize(border_rows.unknowns.size());
    update.resize(border_x.size());
  }

  void from_zero(double *x, double *residual, const double *b) const override
  {
    std::fill(border_x.begin(), border_x.end(), 0.0);
    defect.assign(border_x.size(), 0.0);
    relax_border(x, b);
    // The inner rows are not set yet, but only the border is read.
    inner->from_zero(x, residual, make_inner_b(x, b));
    finish(x, b);
    if (residual == nullptr)
      return;

    border_rows.multiply(x, ghosts, &exchange, defect);
    for (std::size_t k = 0; k < defect.size(); ++k)
      residual[border_rows.unknowns[k]] = b[border_rows.unknowns[k]] - defect[k];
    inner_to_border.multiply(x, ghosts, nullptr, defect);
    for (std::size_t k = 0; k < defect.size(); ++k)
      residual[inner_to_border.unknowns[k]] += pull[k] - defect[k];
  }

  void improve(double *x, const double *b) const override
  {
    for (std::size_t k = 0; k < border_x.size(); ++k)
      border_x[k] = x[border_rows.unknowns[k]];
    border_rows.multiply(x, ghosts, &exchange, defect);
    relax_border(x, b);
    inner->improve(x, make_inner_b(x, b));
    finish(x, b);
  }

private:
  /// `defect` must hold the border's rows of A x.
  void relax_border(double *x, const double *b) const
  {
    for (std::size_t k = 0; k < defect.size(); ++k)
      defect[k] = b[border_rows.unknowns[k]] - defect[k];
    border->from_zero(update.data(), nullptr, defect.data());
    for (std::size_t k = 0; k < update.size(); ++k)
      x[border_rows.unknowns[k]] = border_x[k] += update[k];
  }

  const double *make_inner_b(const double *x, const double *b) const
  {
    inner_to_border.multiply(x, ghosts, &exchange, pull);
    std::copy_n(b, inner_b.size(), inner_b.begin());
    for (std::size_t k = 0; k < pull.size(); ++k)
      inner_b[inner_to_border.unknowns[k]] -= pull[k];
    return inner_b.data();
  }

  /// Restores the border, which the inner sweeps overwrite, and relaxes it again.
  void finish(double *x, const double *b) const
  {
    for (std::size_t k = 0; k < border_x.size(); ++k)
      x[border_rows.unknowns[k]] = border_x[k];
    border_rows.multiply(x, ghosts, &exchange, defect);
    relax_border(x, b);
  }

  const IndexMap columns;
  Couplings border_rows, inner_to_border;
  std::unique_ptr<Sweeps> border, inner;

  mutable GhostExchange exchange;
  mutable std::vector<double> ghosts, border_x, defect, update;
  mutable std::vector<double> pull; ///< of the border on the inner rows
  mutable Array<double> inner_b;
};
} // namespace

std::unique_ptr<Sweeps> sweep_across_ranks(const RowSource &rows, const SweepMaker make,
                                           const Array<GlobalIndex> &groups)
{
  if (rows.map().communicator().size() == 1)
    return make(rows);
  return std::make_unique<BorderSweeps>(rows, make, groups);
}
} // namespace wgmg::internal
