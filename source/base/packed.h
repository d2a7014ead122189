#pragma once

#include <cmath>
#include <cstddef>

namespace wgmg::internal
{
/// Where entry (i, j), j <= i, lies in a lower triangle that is stored row after row.
constexpr std::size_t packed(const std::size_t i, const std::size_t j)
{
  return i * (i + 1) / 2 + j;
}

/// The entries in a lower triangle of `n` rows.
constexpr std::size_t packed_size(const std::size_t n)
{
  return n * (n + 1) / 2;
}

/// sums[j] -= x . (row j of `rows`), for `count` rows of `n` numbers. Four rows at a time share the
/// loads of x, and hide the latency of the sums.
template <typename Number>
void subtract_products(const std::size_t n, const Number *x, const Number *rows,
                       const std::size_t count, Number *sums)
{
  std::size_t j = 0;
  for (; j + 4 <= count; j += 4) {
    Number a = sums[j], b = sums[j + 1], c = sums[j + 2], d = sums[j + 3];
    for (std::size_t k = 0; k < n; ++k) {
      a -= x[k] * rows[j * n + k];
      b -= x[k] * rows[(j + 1) * n + k];
      c -= x[k] * rows[(j + 2) * n + k];
      d -= x[k] * rows[(j + 3) * n + k];
    }
    sums[j] = a;
    sums[j + 1] = b;
    sums[j + 2] = c;
    sums[j + 3] = d;
  }
  for (; j < count; ++j)
    for (std::size_t k = 0; k < n; ++k)
      sums[j] -= x[k] * rows[j * n + k];
}

/// solve_lower() for four vectors, which share the loads and hide the latency of the sums.
template <typename Number>
void solve_lower_for_four(const std::size_t n, const Number *factor, Number *a, Number *b,
                          Number *c, Number *d)
{
  for (std::size_t i = 0; i < n; ++i) {
    const Number *row = factor + packed(i, 0);
    Number s0 = a[i], s1 = b[i], s2 = c[i], s3 = d[i];
    for (std::size_t k = 0; k < i; ++k) {
      s0 -= row[k] * a[k];
      s1 -= row[k] * b[k];
      s2 -= row[k] * c[k];
      s3 -= row[k] * d[k];
    }
    a[i] = s0 * row[i];
    b[i] = s1 * row[i];
    c[i] = s2 * row[i];
    d[i] = s3 * row[i];
  }
}

/// Replaces the packed lower triangle of a positive definite matrix by its Cholesky factor L, with
/// the diagonal inverted. Number is double, or a batch.
template <typename Number>
void cholesky(const std::size_t n, Number *a)
{
  using std::sqrt;
  for (std::size_t i = 0, done = 0; i < n; ++i) {
    // Left of their diagonal block, rows solve with the factor so far.
    if (i % 4 == 0) {
      done = i + 4 <= n ? i : 0;
      if (done > 0)
        solve_lower_for_four(done, a, a + packed(i, 0), a + packed(i + 1, 0), a + packed(i + 2, 0),
                             a + packed(i + 3, 0));
    }
    for (std::size_t j = done; j <= i; ++j) {
      Number sum = a[packed(i, j)];
      for (std::size_t k = 0; k < j; ++k)
        sum -= a[packed(i, k)] * a[packed(j, k)];
      a[packed(i, j)] = j < i ? sum * a[packed(j, j)] : Number(1) / sqrt(sum);
    }
  }
}

/// x = L^-1 x, for the result of cholesky().
template <typename Factor, typename Number>
void solve_lower(const std::size_t n, const Factor *factor, Number *x)
{
  for (std::size_t i = 0; i < n; ++i) {
    Number sum = x[i];
    for (std::size_t k = 0; k < i; ++k)
      sum -= factor[packed(i, k)] * x[k];
    x[i] = sum * factor[packed(i, i)];
  }
}

/// x = L^-T x.
template <typename Factor, typename Number>
void solve_upper(const std::size_t n, const Factor *factor, Number *x)
{
  for (std::size_t i = n; i-- > 0;) {
    const Number value = x[i] * factor[packed(i, i)];
    x[i] = value;
    for (std::size_t k = 0; k < i; ++k)
      x[k] -= factor[packed(i, k)] * value;
  }
}

/// x = (L L^T)^-1 x.
template <typename Factor, typename Number>
void solve_cholesky(const std::size_t n, const Factor *factor, Number *x)
{
  solve_lower(n, factor, x);
  solve_upper(n, factor, x);
}

/// x = L L^T x.
template <typename Factor, typename Number>
void multiply_cholesky(const std::size_t n, const Factor *factor, Number *x)
{
  for (std::size_t i = 0; i < n; ++i) {
    x[i] /= factor[packed(i, i)];
    for (std::size_t k = i + 1; k < n; ++k)
      x[i] += factor[packed(k, i)] * x[k];
  }
  for (std::size_t i = n; i-- > 0;) {
    x[i] /= factor[packed(i, i)];
    for (std::size_t k = 0; k < i; ++k)
      x[i] += factor[packed(i, k)] * x[k];
  }
}

/// y = A x for the packed lower triangle of a symmetric matrix.
template <typename Entry, typename Number>
inline void multiply_packed(const std::size_t n, const Entry *a, const Number *x, Number *y)
{
  for (std::size_t i = 0; i < n; ++i) {
    const Entry *row = a + packed(i, 0);
    Number sum = row[i] * x[i];
    for (std::size_t j = 0; j < i; ++j) {
      sum += row[j] * x[j];
      y[j] += row[j] * x[i];
    }
    y[i] = sum;
  }
}
} // namespace wgmg::internal
