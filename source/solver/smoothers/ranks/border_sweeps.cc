// Gauss-Seidel across ranks.
//
// The *border* is the set of rows that a higher rank reads. The other rows, the *inner* ones, of
// different ranks are not coupled, so all ranks sweep them at once and lose nothing. The border is
// relaxed before and after them. Its rows on different ranks are coupled only where three ranks
// meet. So it is a smaller problem of the same kind, which is split in the same way or else takes
// the l1 hybrid form.

#include "solver/smoothers/ranks/l1_form.h"
#include "solver/smoothers/row_subset.h"
#include "solver/smoothers/sweeps.h"

#include <unordered_set>

namespace wgmg::internal
{
namespace
{
/// The rows that a higher rank reads, with all of their groups. Collective.
RowSubset find_border(const IndexMap &map, const Array<GlobalIndex> &groups)
{
  Array<double> readers(map.n_local(), 0.0);
  for (Index i = map.n_owned(); i < map.n_local(); ++i)
    readers[i] = map.global(i) < map.first() ? 1 : 0;
  map.add_to_owners(readers.data());
  std::unordered_set<GlobalIndex> read_groups;
  for (Index i = 0; i < groups.size(); ++i)
    if (readers[i] > 0)
      read_groups.insert(groups[i]);
  return {map, [&](const Index i) {
            return groups.empty() ? readers[i] > 0 : read_groups.count(groups[i]) > 0;
          }};
}

/// The owned rows with only the couplings between inner ones of this rank.
/// Asking for an inner row adds its blocks in the border to `taken`, once.
class InnerRows : public RowSource
{
public:
  InnerRows(const RowSource &rows, const RowSubset &border, Couplings &taken)
      : rows(rows), border(border), taken(taken), indices(Communicator(), rows.map().n_owned()),
        kept(rows.block_size()), is_taken(indices.n_owned())
  {
  }

  const IndexMap &map() const override { return indices; }
  std::size_t block_size() const override { return rows.block_size(); }

  void get_row(const Index i, Row &row) const override
  {
    rows.get_row(i, row);
    const auto is_outside = [&](const Index j) {
      return j >= indices.n_local() || border.holds(j);
    };
    bool reaches_out = false;
    for (std::size_t k = 0; k < row.size(); ++k)
      reaches_out |= is_outside(row.column(k));
    if (!reaches_out)
      return;

    // A coupling to an inner ghost is so small that the ghost's row has dropped it.
    if (!is_outside(i) && !is_taken[i])
      taken.add_row(row, [&](const Index j) { return border.holds(j); });
    is_taken[i] = true;
    kept.clear();
    for (std::size_t k = 0; k < row.size(); ++k)
      if (k == 0 || !(is_outside(i) || is_outside(row.column(k))))
        kept.add(row.column(k), row.block(k));
    std::swap(row, kept);
  }

private:
  const RowSource &rows;
  const RowSubset &border;
  Couplings &taken;
  const IndexMap indices;
  mutable Row kept;
  mutable std::vector<bool> is_taken;
};

class BorderSweeps : public Sweeps
{
public:
  BorderSweeps(const RowSource &rows, const RowSubset &found, std::unique_ptr<Sweeps> on_border,
               const SweepMaker make_inner)
      : columns(rows.map()), border_rows(rows, found), inner_to_border(rows),
        border(std::move(on_border)), inner(make_inner(InnerRows(rows, found, inner_to_border))),
        exchange(columns, rows.block_size() * sizeof(double)),
        ghosts(columns.n_ghosts() * rows.block_size()), border_x(border_rows.unknowns.size()),
        update(border_x.size()), inner_b(columns.n_owned() * rows.block_size())
  {
  }

  void apply(double *x, const double *b) const override
  {
    inner->apply(x, start_from_zero(x, b));
    finish(x, b);
  }

  void from_zero(double *x, double *residual, const double *b) const override
  {
    inner->from_zero(x, residual, start_from_zero(x, b));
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
  /// Relaxes the border, and returns the right-hand side of the inner rows.
  const double *start_from_zero(double *x, const double *b) const
  {
    std::fill(border_x.begin(), border_x.end(), 0.0);
    defect.assign(border_x.size(), 0.0);
    relax_border(x, b);
    // The inner rows are not set yet, but only the border is read.
    return make_inner_b(x, b);
  }

  /// `defect` must hold the border's rows of A x.
  void relax_border(double *x, const double *b) const
  {
    for (std::size_t k = 0; k < defect.size(); ++k)
      defect[k] = b[border_rows.unknowns[k]] - defect[k];
    border->apply(update.data(), defect.data());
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
                                           const Array<GlobalIndex> &groups, const int depth,
                                           SweepMaker make_inner)
{
  make_inner = make_inner != nullptr ? make_inner : make;
  const Communicator &comm = rows.map().communicator();
  if (comm.size() == 1)
    return make_inner(rows);
  const RowSubset border = find_border(rows.map(), groups);
  const BlockMatrix part = border.part_of(rows);
  Array<GlobalIndex> own_groups;
  for (std::size_t k = 0; k < border.rows.size() && !groups.empty(); ++k)
    own_groups.push_back(groups[border.rows[k]]);
  const bool is_last = depth == 1 || !comm.any(part.indices.n_ghosts() > 0);
  return std::make_unique<BorderSweeps>(
      rows, border,
      is_last ? make(l1_form(part)) : sweep_across_ranks(part, make, own_groups, depth - 1),
      make_inner);
}
} // namespace wgmg::internal
