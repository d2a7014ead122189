#include "solver/smoothers/points/inverse_diagonal.h"

#include "base/dense.h"
#include "solver/krylov.h"

namespace wgmg::internal
{
namespace
{
/// Whether two blocks are equal but for a factor and rounding.
bool are_alike(const double *a, const double *b, const std::size_t n)
{
  const double ratio = a[0] / b[0];
  for (std::size_t i = 0; i < n; ++i)
    for (std::size_t j = 0; j <= i; ++j)
      if (std::abs(a[i * n + j] - ratio * b[i * n + j]) >
          1e-11 * std::min(a[i * n + i], a[j * n + j]))
        return false;
  return true;
}

/// Blocks that are alike nearly always get the same number.
std::size_t fingerprint(const double *block, const std::size_t n)
{
  double sum = 0;
  for (std::size_t k = 0; k < n * n; ++k)
    sum += block[k] * double(k * k % 13 + k + 1);
  return std::size_t(std::llround(1e5 * sum / block[0]));
}
} // namespace

InverseDiagonal::InverseDiagonal(const ReducedOperator &matrix) : block_size(matrix.block_size())
{
  const std::size_t n = block_size;
  const std::vector<double> diagonal = matrix.diagonal_blocks();
  numbers.resize(diagonal.size() / (n * n));
  factors.resize(numbers.size());
  std::vector<Index> last_face(16381, invalid_index); // by fingerprint
  Matrix scaled(n, n);
  for (Index face = 0; face < numbers.size(); ++face) {
    const double *block = &diagonal[face * n * n];
    factors[face] = 1 / block[0];
    Index &twin = last_face[fingerprint(block, n) % last_face.size()];
    if (twin != invalid_index && are_alike(block, &diagonal[twin * n * n], n)) {
      numbers[face] = numbers[twin];
      continue;
    }
    twin = face;
    numbers[face] = Index(blocks.size() / (n * n));
    for (std::size_t k = 0; k < n * n; ++k)
      scaled.values[k] = block[k] / block[0];
    const Matrix inverted = inverse(scaled);
    blocks.insert(blocks.end(), inverted.values.begin(), inverted.values.end());
  }

  Vector model;
  matrix.initialize_dof_vector(model);
  largest_eigenvalue = estimate_spectrum(matrix, *this, model, 10).largest;
}
} // namespace wgmg::internal
