#include "base/dense.h"

#include <deal.II/base/exceptions.h>

#include <cmath>
#include <utility>

namespace wgmg::internal
{
Matrix operator*(const Matrix &a, const Matrix &b)
{
  AssertDimension(a.columns, b.rows);
  Matrix c(a.rows, b.columns);
  for (std::size_t i = 0; i < a.rows; ++i)
    for (std::size_t k = 0; k < a.columns; ++k)
      if (const double factor = a(i, k); factor != 0)
        for (std::size_t j = 0; j < b.columns; ++j)
          c(i, j) += factor * b(k, j);
  return c;
}

Matrix identity(const std::size_t n)
{
  Matrix result(n, n);
  for (std::size_t i = 0; i < n; ++i)
    result(i, i) = 1;
  return result;
}

Matrix transpose(const Matrix &a)
{
  Matrix t(a.columns, a.rows);
  for (std::size_t i = 0; i < a.rows; ++i)
    for (std::size_t j = 0; j < a.columns; ++j)
      t(j, i) = a(i, j);
  return t;
}

Matrix inverse(Matrix a)
{
  AssertDimension(a.rows, a.columns);
  const std::size_t n = a.rows;
  Matrix b = identity(n);
  for (std::size_t k = 0; k < n; ++k) {
    std::size_t pivot = k;
    for (std::size_t i = k + 1; i < n; ++i)
      if (std::abs(a(i, k)) > std::abs(a(pivot, k)))
        pivot = i;
    const double scale = 1 / a(pivot, k);
    for (std::size_t j = 0; j < n; ++j) {
      std::swap(a(k, j), a(pivot, j));
      std::swap(b(k, j), b(pivot, j));
      a(k, j) *= scale;
      b(k, j) *= scale;
    }
    for (std::size_t i = 0; i < n; ++i)
      if (const double factor = a(i, k); i != k && factor != 0)
        for (std::size_t j = 0; j < n; ++j) {
          a(i, j) -= factor * a(k, j);
          b(i, j) -= factor * b(k, j);
        }
  }
  return b;
}
} // namespace wgmg::internal
