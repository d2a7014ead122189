#include "operators/reaction.h"

#include "fe/cell_moments.h"

namespace wgmg::internal
{
Reaction::Reaction(const WeakSpaceBase &space, const CellMatrices &matrices)
    : n(space.element().interior_size), n_cells(space.table().n_cells),
      masses(mass_matrices(space, of_materials(space.problem(), &Material::reaction))),
      dampings(n_cells * n * n)
{
  std::vector<double> factor(packed_size(n)), sum(factor.size());
  for (Index cell = 0; cell < n_cells; ++cell) {
    const CellRecord record = matrices.interior_record(cell);
    for (std::size_t e = 0; e < factor.size(); ++e)
      factor[e] = record[e];
    double *columns = &dampings[cell * n * n];
    for (std::size_t j = 0; j < n; ++j) {
      std::fill_n(columns + j * n, n, 0.0);
      columns[j * n + j] = record.scale;
      multiply_cholesky(n, factor.data(), columns + j * n);
      for (std::size_t i = 0; i <= j; ++i)
        sum[packed(j, i)] = columns[j * n + i] + masses[cell * sum.size() + packed(j, i)];
    }
    cholesky(n, sum.data());
    for (std::size_t j = 0; j < n; ++j)
      solve_cholesky(n, sum.data(), columns + j * n);
  }
}

void Reaction::multiply(double *cells, const std::size_t row_step,
                        const std::size_t column_step) const
{
  std::vector<double> old(n);
  for (std::size_t cell = 0; cell < n_cells; ++cell, cells += n)
    if (n == 1)
      *cells *= dampings[cell];
    else {
      std::copy_n(cells, n, old.begin());
      std::fill_n(cells, n, 0.0);
      for (std::size_t j = 0; j < n; ++j)
        for (std::size_t i = 0; i < n; ++i)
          cells[i] += dampings[cell * n * n + i * row_step + j * column_step] * old[j];
    }
}

void Reaction::damp(double *cells) const
{
  multiply(cells, 1, n);
}

void Reaction::damp_transposed(double *cells) const
{
  multiply(cells, n, 1);
}

void Reaction::add_mass_product(const double factor, const double *cells, double *sums) const
{
  std::vector<double> product(n);
  for (std::size_t cell = 0; cell < n_cells; ++cell) {
    multiply_packed(n, &masses[cell * packed_size(n)], cells + cell * n, product.data());
    for (std::size_t i = 0; i < n; ++i)
      sums[cell * n + i] += factor * product[i];
  }
}

Matrix Reaction::mass(const Index cell) const
{
  Matrix result(n, n);
  for (std::size_t i = 0; i < n; ++i)
    for (std::size_t j = 0; j <= i; ++j)
      result(i, j) = result(j, i) = masses[cell * packed_size(n) + packed(i, j)];
  return result;
}

Matrix Reaction::condensed(const Index cell) const
{
  Matrix transposed(n, n);
  std::copy_n(&dampings[cell * n * n], n * n, transposed.values.begin());
  return transposed * mass(cell);
}

double Reaction::leakage(const Index cell) const
{
  double sum = 0;
  for (std::size_t i = 0; i < n; ++i)
    sum += masses[cell * packed_size(n) + packed(i, 0)] * dampings[cell * n * n + i];
  return sum;
}
} // namespace wgmg::internal
