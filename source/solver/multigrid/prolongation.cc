#include "solver/multigrid/prolongation.h"

#include "base/symmetric_sum.h"

#include <numeric>

namespace wgmg::internal
{
namespace
{
template <typename Work>
void with_width(const std::size_t width, const Work &work)
{
  if (width == 2)
    work(std::integral_constant<std::size_t, 2>());
  else if (width == 3)
    work(std::integral_constant<std::size_t, 3>());
  else if (width == 4)
    work(std::integral_constant<std::size_t, 4>());
  else if (width == 6)
    work(std::integral_constant<std::size_t, 6>());
  else
    work(std::integral_constant<std::size_t, 8>());
}
} // namespace

Prolongation::Prolongation(const std::size_t width, const IndexMap &fine)
    : width(width), n_owned_rows(fine.n_owned()), columns(width * fine.n_local()),
      weights(columns.size())
{
  Assert((width >= 2 && width <= 4) || width == 6 || width == 8, dealii::ExcNotImplemented());
}

void Prolongation::finish(const IndexMap &fine)
{
  AssertDimension(n_closed, n_owned_rows * width);
  if (fine.communicator().size() > 1) {
    Array<GlobalIndex> numbers(columns.size());
    for (std::size_t k = 0; k < n_closed; ++k)
      numbers[k] = weights[k] != 0 ? coarse.global(columns[k]) : 0;
    fine.update_ghosts(numbers.data(), width);
    fine.update_ghosts(weights.data(), width);
    for (std::size_t k = n_closed; k < columns.size(); ++k)
      columns[k] = weights[k] != 0 ? coarse.include(numbers[k]) : 0;
  }
  coarse.connect();
}

void Prolongation::add_product(double *__restrict fine,
                               const double *__restrict coarse_values) const
{
  with_width(width, [&](const auto n) {
    for (std::size_t i = 0; i < n_owned_rows; ++i) {
      double sum = 0;
      for (std::size_t k = i * n; k < i * n + n; ++k)
        sum += weights[k] * coarse_values[columns[k]];
      fine[i] += sum;
    }
  });
}

void Prolongation::add_transposed_product(double *__restrict coarse_values,
                                          const double *__restrict fine) const
{
  with_width(width, [&](const auto n) {
    // Consecutive rows share columns, and each would wait for the sums of the one before.
    const auto add_row = [&](const std::size_t i) {
      for (std::size_t k = i * n; k < i * n + n; ++k)
        coarse_values[columns[k]] += weights[k] * fine[i];
    };
    const std::size_t half = n_owned_rows / 2;
    for (std::size_t i = 0; i < half; ++i) {
      add_row(i);
      add_row(half + i);
    }
    if (n_owned_rows % 2 != 0)
      add_row(n_owned_rows - 1);
  });
}

SparseMatrix Prolongation::galerkin_product(const SparseMatrix &matrix) const
{
  AssertDimension(columns.size(), width * matrix.indices.n_local());
  SparseMatrix product = width == 2 ? product_by_edges(matrix) : product_by_rows(matrix);
  product.indices = coarse;
  product.sum_over_ranks();
  return product;
}

/// The energy of A is a sum of weight (v_i - v_j)^2, and of row sum v_i^2. Between nested simplices
/// v_i - v_j is nearly always a multiple of one coarse difference, so an edge makes one term.
SparseMatrix Prolongation::product_by_edges(const SparseMatrix &matrix) const
{
  SymmetricSum sum(coarse.n_local());
  const auto add_square = [&](const double weight, std::array<Index, 4> places,
                              std::array<double, 4> factors) {
    for (const std::size_t k : {2, 3})
      for (const std::size_t l : {0, 1}) {
        const double moved = factors[k] * double(places[k] == places[l]);
        factors[l] += moved;
        factors[k] -= moved;
      }
    unsigned int left = 0;
    for (unsigned int k = 0; k < 4; ++k)
      left |= unsigned(std::abs(factors[k]) > 0) << k;
    while (left != 0) {
      const int k = __builtin_ctz(left);
      const double value = weight * factors[k];
      sum.add_diagonal(places[k], value * factors[k]);
      for (unsigned int others = left &= left - 1; others != 0; others &= others - 1)
        sum.add_pair(places[k], places[__builtin_ctz(others)],
                     value * factors[__builtin_ctz(others)]);
    }
  };

  const IndexMap &fine = matrix.indices;
  for (std::size_t i = 0; i < n_owned_rows; ++i) {
    const Index *own = &columns[2 * i];
    const double *own_weights = &weights[2 * i], diagonal = matrix.values[matrix.start[i]];
    double row_sum = diagonal;
    for (std::size_t a = matrix.start[i] + 1, end = matrix.start[i + 1]; a < end; ++a) {
      row_sum += matrix.values[a];
      if (const std::size_t j = matrix.columns[a];
          j < n_owned_rows ? j < i : fine.global(j) < fine.first())
        add_square(-matrix.values[a], {own[0], own[1], columns[2 * j], columns[2 * j + 1]},
                   {own_weights[0], own_weights[1], -weights[2 * j], -weights[2 * j + 1]});
    }
    if (std::abs(row_sum) > 2e-15 * diagonal)
      add_square(row_sum, {own[0], own[1]}, {own_weights[0], own_weights[1]});
  }
  SparseMatrix product;
  sum.copy_to(product);
  return product;
}

SparseMatrix Prolongation::product_by_rows(const SparseMatrix &matrix) const
{
  // First the owned rows of A P. Memory that is never touched costs nothing.
  constexpr std::size_t step = 4; // in which they are read later
  RowSums sums(coarse.n_local() + 1);
  Array<std::size_t> start(n_owned_rows + 1);
  Array<Index> ap_columns(std::min<std::size_t>(width, 3) * matrix.columns.size() + step);
  Array<double> ap_values(ap_columns.size());
  Array<std::uint8_t> lengths(matrix.indices.n_local(), 0);
  start[0] = 0;
  with_width(width, [&](const auto n) {
    for (std::size_t i = 0; i < lengths.size(); ++i)
      for (std::size_t k = i * n; k < i * n + n; ++k)
        lengths[i] += std::abs(weights[k]) > 0 ? 1 : 0;
    for (std::size_t i = 0, next = 0; i < n_owned_rows; start[++i] = next) {
      for (std::size_t a = matrix.start[i], end = matrix.start[i + 1]; a < end; ++a) {
        const std::size_t j = matrix.columns[a];
        sums.add<n>(lengths[j], &columns[j * n], &weights[j * n], matrix.values[a]);
      }
      if (const std::size_t room = next + sums.n_terms() + step; room > ap_columns.size()) {
        ap_columns.resize(2 * room);
        ap_values.resize(2 * room);
      }
      next += sums.take(&ap_columns[next], &ap_values[next]);
    }
  });

  // The places of the entries of P, by column.
  Array<std::size_t> ends(coarse.n_local() + 2, 0);
  for (std::size_t k = 0; k < n_owned_rows * width; ++k)
    ends[columns[k] + 1] += weights[k] != 0 ? 1 : 0;
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  Array<std::pair<Index, Index>> entries(ends.back());
  for (Index i = 0; i < n_owned_rows; ++i)
    for (Index k = 0; k < width; ++k)
      if (weights[i * width + k] != 0)
        entries[ends[columns[i * width + k]]++] = {i, k};

  SparseMatrix product;
  product.start.reserve(coarse.n_local() + 1);
  product.columns.reserve(2 * matrix.columns.size());
  product.values.reserve(2 * matrix.values.size());
  RowBuilder builder(product, coarse.n_local() + 1);
  for (std::size_t row = 0, next = 0; row < coarse.n_local(); ++row) {
    for (; next < ends[row]; ++next) {
      const auto [i, k] = entries[next];
      builder.add<step>(start[i + 1] - start[i], &ap_columns[start[i]], &ap_values[start[i]],
                        weights[i * width + k]);
    }
    builder.close_row();
  }
  return product;
}
} // namespace wgmg::internal
