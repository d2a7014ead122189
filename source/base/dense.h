#pragma once

#include <cstddef>
#include <vector>

namespace wgmg::internal
{
/// A small dense matrix, stored row after row.
class Matrix
{
public:
  Matrix() = default;
  Matrix(const std::size_t rows, const std::size_t columns)
      : rows(rows), columns(columns), values(rows * columns, 0.0)
  {
  }

  /// Changes the size and sets all entries to zero.
  void reset(const std::size_t new_rows, const std::size_t new_columns)
  {
    rows = new_rows;
    columns = new_columns;
    values.assign(rows * columns, 0.0);
  }

  double &operator()(const std::size_t i, const std::size_t j) { return values[i * columns + j]; }
  double operator()(const std::size_t i, const std::size_t j) const
  {
    return values[i * columns + j];
  }

  std::size_t rows = 0;
  std::size_t columns = 0;
  std::vector<double> values;
};

Matrix operator*(const Matrix &a, const Matrix &b);
Matrix identity(std::size_t n);
Matrix transpose(const Matrix &a);
Matrix inverse(Matrix a);
} // namespace wgmg::internal
