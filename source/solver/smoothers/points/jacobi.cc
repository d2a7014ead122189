#include <wgmg/solver/jacobi.h>

#include "solver/smoothers/points/inverse_diagonal.h"

namespace wgmg
{
Jacobi::Jacobi(const ReducedOperator &matrix)
    : Smoother(matrix), inverse(std::make_shared<internal::InverseDiagonal>(matrix))
{
}

void Jacobi::vmult(Vector &x, const Vector &b) const
{
  AssertDimension(x.size(), matrix.m());
  AssertDimension(b.size(), matrix.m());
  const double omega = largest_eigenvalue() / inverse->largest_eigenvalue;
  inverse->apply(
      [=, in = b.begin()](const std::size_t i) { return omega * in[i]; },
      [out = x.begin()](const std::size_t i, const auto &z) { internal::store(z, out + i); });
}
} // namespace wgmg
