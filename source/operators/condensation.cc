#include "operators/condensation.h"

#include "base/packed.h"

namespace wgmg::internal
{
namespace
{
/// With the compliance Z of the side s, the matrix K becomes K - K_s^T (K_ss + Z^-1)^-1 K_s. Its
/// rows of that side are (I + K_ss Z)^-1 K_s, a form that keeps its digits at any resistance.
void add_in_series(const Matrix &compliance, const std::size_t first, const std::size_t size,
                   double *lane)
{
  const std::size_t n = compliance.rows;
  const auto entry = [&](const std::size_t i, const std::size_t j) -> double & {
    return lane[packed(std::max(i, j), std::min(i, j)) * lanes];
  };
  Matrix rows(n, size), own(n, n);
  for (std::size_t a = 0; a < n; ++a) {
    for (std::size_t j = 0; j < size; ++j)
      rows(a, j) = entry(first + a, j);
    std::copy_n(&rows(a, first), n, &own(a, 0));
  }
  Matrix sum = own * compliance;
  for (std::size_t a = 0; a < n; ++a)
    sum(a, a) += 1;
  const Matrix new_rows = inverse(sum) * rows, steps = compliance * new_rows;
  for (std::size_t i = 0; i < size; ++i)
    for (std::size_t j = 0; j <= i; ++j)
      for (std::size_t a = 0; a < n; ++a)
        entry(i, j) -= rows(a, i) * steps(a, j);
  for (std::size_t a = 0; a < n; ++a)
    for (std::size_t j = 0; j < size; ++j)
      entry(first + a, j) = new_rows(a, j);
}
} // namespace

void eliminate_interior(const std::size_t nb, const std::size_t n0, Batch *matrix, Batch *record)
{
  for (std::size_t i = 0; i < n0; ++i)
    for (std::size_t j = 0; j <= i; ++j)
      record[packed(i, j)] = matrix[packed(nb + i, nb + j)];
  cholesky(n0, record);

  // With Y = L^-1 A_0b, S is A_b - Y^T Y.
  Batch *extension = record + packed_size(n0);
  for (std::size_t i = 0; i < nb; ++i) {
    Batch *column = extension + i * n0;
    for (std::size_t k = 0; k < n0; ++k)
      column[k] = -matrix[packed(nb + k, i)];
    solve_lower(n0, record, column);
    subtract_products(n0, column, extension, i + 1, matrix + packed(i, 0));
  }
  for (std::size_t i = 0; i < nb; ++i)
    solve_upper(n0, record, extension + i * n0);
}

void condense_contacts(const CellTable &table, const CellBatch &batch, const std::size_t face_size,
                       const std::size_t n_unknowns, Batch *matrix)
{
  for (unsigned int l = 0; l < batch.n && !table.contacts.empty(); ++l)
    for (unsigned int side = 0; side < table.n_sides(batch.cells[l]); ++side)
      if (const Index k = table.resisting_contact(batch.cells[l], side); k != invalid_index) {
        Matrix compliance(face_size, face_size);
        std::copy_n(&table.compliances[k * face_size * face_size], face_size * face_size,
                    compliance.values.begin());
        add_in_series(compliance, side * face_size, n_unknowns, numbers(matrix) + l);
      }
}
} // namespace wgmg::internal
