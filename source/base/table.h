#pragma once

#include "base/dense.h"

#include <algorithm>

namespace wgmg::internal
{
/// A fixed matrix of the reference cell, without its zeros, to be applied to numbers or batches.
class Table
{
public:
  struct Entry
  {
    double value;
    std::size_t column;
  };

  Table() = default;

  /// Entries below 1e-14 of the largest count as zeros that rounding has spoilt.
  explicit Table(const Matrix &matrix) : columns(matrix.columns)
  {
    double largest = 0;
    for (const double value : matrix.values)
      largest = std::max(largest, std::abs(value));
    for (std::size_t i = 0; i < matrix.rows; ++i) {
      for (std::size_t j = 0; j < columns; ++j)
        if (std::abs(matrix(i, j)) > 1e-14 * largest)
          entries.push_back({matrix(i, j), j});
      start.push_back(entries.size());
    }
  }

  std::size_t n_rows() const { return start.size() - 1; }
  const Entry *begin(const std::size_t row) const { return entries.data() + start[row]; }
  const Entry *end(const std::size_t row) const { return entries.data() + start[row + 1]; }

  /// y = T x.
  template <typename Number>
  void apply(const Number *x, Number *y) const
  {
    const Entry *entry = entries.data();
    for (std::size_t i = 0, n = n_rows(); i < n; ++i) {
      Number sum = 0.0;
      for (const Entry *last = end(i); entry != last; ++entry)
        sum += entry->value * x[entry->column];
      y[i] = sum;
    }
  }

  /// y += T x, where the entries of y lie `stride` apart.
  void add_product(const double *x, double *y, const std::size_t stride) const
  {
    for (std::size_t i = 0; i < n_rows(); ++i)
      for (const Entry *entry = begin(i); entry != end(i); ++entry)
        y[i * stride] += entry->value * x[entry->column];
  }

  /// y += T^T x, where the entries of x lie `stride` apart.
  void add_transposed_product(const double *x, const std::size_t stride, double *y) const
  {
    for (std::size_t i = 0; i < n_rows(); ++i)
      for (const Entry *entry = begin(i); entry != end(i); ++entry)
        y[entry->column] += entry->value * x[i * stride];
  }

  /// y = T^T x.
  template <typename Number>
  void apply_transposed(const Number *x, Number *y) const
  {
    std::fill_n(y, columns, Number(0.0));
    const Entry *entry = entries.data();
    for (std::size_t i = 0, n = n_rows(); i < n; ++i) {
      const Number value = x[i];
      for (const Entry *last = end(i); entry != last; ++entry)
        y[entry->column] += entry->value * value;
    }
  }

private:
  std::size_t columns = 0;
  std::vector<std::size_t> start = {0};
  std::vector<Entry> entries;
};
} // namespace wgmg::internal
