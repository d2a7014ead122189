#include <wgmg/solver/jacobi.h>

#include "base/dense.h"
#include "solver/krylov.h"

namespace wgmg
{
using namespace internal;

Jacobi::Jacobi(const ReducedOperator &matrix)
    : Smoother(matrix), inverse_blocks(matrix.diagonal_blocks())
{
  Matrix block(matrix.block_size(), matrix.block_size());
  for (auto place = inverse_blocks.begin(); place != inverse_blocks.end();) {
    std::copy_n(place, block.values.size(), block.values.begin());
    const Matrix inverted = inverse(block);
    place = std::copy(inverted.values.begin(), inverted.values.end(), place);
  }
  Vector model;
  matrix.initialize_dof_vector(model);
  omega = largest_eigenvalue() / estimate_spectrum(matrix, *this, model).largest;
}

void Jacobi::vmult(Vector &x, const Vector &b) const
{
  AssertDimension(x.size(), matrix.m());
  AssertDimension(b.size(), matrix.m());
  const std::size_t n = matrix.block_size();
  const double *entry = inverse_blocks.data();
  for (std::size_t first = 0; first < b.locally_owned_size(); first += n)
    for (std::size_t i = 0; i < n; ++i) {
      double sum = 0;
      for (std::size_t j = 0; j < n; ++j)
        sum += *entry++ * b.local_element(first + j);
      x.local_element(first + i) = omega * sum;
    }
}
} // namespace wgmg
