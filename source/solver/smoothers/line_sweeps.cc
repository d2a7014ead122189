#include "solver/smoothers/chains.h"
#include "solver/smoothers/sweeps.h"

namespace wgmg::internal
{
namespace
{
/// Sweeps where D holds all couplings within each chain. Its blocks are as ill
/// conditioned as the cells are stretched, so all is in double precision. Unknowns are numbered
/// chain after chain.
class LineSweeps : public Sweeps
{
public:
  explicit LineSweeps(const RowSource &rows)
  {
    const BlockMatrix matrix = BlockMatrix::of(rows);
    const Chains chains(matrix);
    const std::size_t n = matrix.size;
    Array<Index> places(matrix.n_rows());
    for (Index place = 0; place < places.size(); ++place) {
      places[chains.order[place]] = place;
      for (std::size_t a = 0; a < n; ++a)
        unknowns.push_back(Index(chains.order[place] * n + a));
    }
    for (const Index place : chains.start)
      chain_start.push_back(Index(place * n));
    for (std::size_t c = 0; c < n_chains(); ++c)
      for (Index i = chain_start[c]; i < chain_start[c + 1]; ++i) {
        copy_row(matrix, places, c, i);
        factor_row(i);
      }
    current.resize(unknowns.size());
    other.resize(unknowns.size());
  }

  void from_zero(double *x, double *residual, const double *b) const override
  {
    for (std::size_t c = 0; c < n_chains(); ++c)
      solve_chain(c, current,
                  [&](const Index i) { return b[unknowns[i]] - lower.times(i, current); });
    for (std::size_t c = n_chains(); c-- > 0;) {
      solve_chain(c, other, [&](const Index i) { return upper.times(i, current); });
      for (Index i = chain_start[c]; i < chain_start[c + 1]; ++i)
        x[unknowns[i]] = current[i] -= other[i];
    }
    for (Index i = 0; i < unknowns.size() && residual != nullptr; ++i)
      residual[unknowns[i]] = lower.times(i, other);
  }

  void improve(double *x, const double *b) const override
  {
    for (Index i = 0; i < unknowns.size(); ++i)
      current[i] = x[unknowns[i]];
    for (std::size_t c = 0; c < n_chains(); ++c)
      solve_chain(c, current, [&](const Index i) {
        other[i] = b[unknowns[i]] - lower.times(i, current);
        return other[i] - upper.times(i, current);
      });
    for (std::size_t c = n_chains(); c-- > 0;) {
      solve_chain(c, current, [&](const Index i) { return other[i] - upper.times(i, current); });
      for (Index i = chain_start[c]; i < chain_start[c + 1]; ++i)
        x[unknowns[i]] = current[i];
    }
  }

private:
  /// The couplings to earlier or to later chains.
  struct Half
  {
    Array<std::size_t> start = {0};
    Array<Index> columns;
    Array<double> values;

    double times(const Index row, const Array<double> &vector) const
    {
      double sum = 0;
      for (std::size_t k = start[row]; k < start[row + 1]; ++k)
        sum += values[k] * vector[columns[k]];
      return sum;
    }
  };

  std::size_t n_chains() const { return chain_start.size() - 1; }

  /// Row i of the factor has its entries from first_column(i) up to the diagonal.
  Index first_column(const Index i) const { return i + 1 - Index(row_end[i + 1] - row_end[i]); }
  std::size_t entry(const Index i, const Index j) const { return row_end[i + 1] - 1 - (i - j); }

  void copy_row(const BlockMatrix &matrix, const Array<Index> &places, const std::size_t chain,
                const Index i)
  {
    const std::size_t n = matrix.size, row = unknowns[i] / n;
    const auto for_each_entry = [&](const auto &visit) {
      for (std::size_t k = matrix.start[row]; k < matrix.start[row + 1]; ++k)
        for (std::size_t b = 0; b < n; ++b)
          if (const double value = matrix.block(k)[i % n * n + b]; value != 0)
            visit(Index(places[matrix.columns[k]] * n + b), value);
    };
    Index first = i;
    for_each_entry([&](const Index j, const double value) {
      if (j >= chain_start[chain] && j < chain_start[chain + 1])
        first = std::min(first, j);
      else {
        Half &half = j < i ? lower : upper;
        half.columns.push_back(j);
        half.values.push_back(value);
      }
    });
    lower.start.push_back(lower.columns.size());
    upper.start.push_back(upper.columns.size());
    factor.insert(factor.end(), i - first + 1, 0.0);
    row_end.push_back(factor.size());
    for_each_entry([&](const Index j, const double value) {
      if (j >= first && j <= i)
        factor[entry(i, j)] = value;
    });
  }

  /// One more row of L d L^T, with the pivot d inverted.
  void factor_row(const Index i)
  {
    for (Index j = first_column(i); j < i; ++j)
      for (Index k = std::max(first_column(i), first_column(j)); k < j; ++k)
        factor[entry(i, j)] -= factor[entry(i, k)] * factor[entry(j, k)];
    const double diagonal = factor[entry(i, i)];
    double pivot = diagonal;
    for (Index j = first_column(i); j < i; ++j) {
      const double product = factor[entry(i, j)];
      factor[entry(i, j)] *= factor[entry(j, j)];
      pivot -= product * factor[entry(i, j)];
    }
    // A singular block gets the diagonal entry as its pivot. That enlarges D, so the sweeps still
    // converge.
    factor[entry(i, i)] = 1 / (pivot > 1e-13 * diagonal ? pivot : diagonal);
  }

  /// Sets a chain's part of `vector` to D^-1 times the values of `rhs`.
  template <typename Rhs>
  void solve_chain(const std::size_t chain, Array<double> &vector, const Rhs &rhs) const
  {
    const Index begin = chain_start[chain], end = chain_start[chain + 1];
    for (Index i = begin; i < end; ++i) {
      double sum = rhs(i);
      for (Index j = first_column(i); j < i; ++j)
        sum -= factor[entry(i, j)] * vector[j];
      vector[i] = sum;
    }
    for (Index i = begin; i < end; ++i)
      vector[i] *= factor[entry(i, i)];
    for (Index i = end; i-- > begin;)
      for (Index j = first_column(i); j < i; ++j)
        vector[j] -= factor[entry(i, j)] * vector[i];
  }

  Array<Index> unknowns; ///< their numbers outside
  Array<Index> chain_start;
  Half lower, upper;
  Array<std::size_t> row_end = {0};
  Array<double> factor;
  mutable Array<double> current, other;
};
} // namespace

std::unique_ptr<Sweeps> make_line_sweeps(const RowSource &rows)
{
  return std::make_unique<LineSweeps>(rows);
}
} // namespace wgmg::internal
