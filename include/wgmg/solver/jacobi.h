#pragma once

#include <wgmg/solver/smoother.h>

namespace wgmg
{
namespace internal
{
class InverseDiagonal;
}

/// R = omega D^-1, where D holds the diagonal blocks of the faces. It stores no other couplings.
class Jacobi : public Smoother
{
public:
  /// Sets omega so that largest_eigenvalue() of RA is 1.5, safely below 2. Collective.
  explicit Jacobi(const ReducedOperator &matrix);

  void vmult(Vector &x, const Vector &b) const override;

  static constexpr double largest_eigenvalue() { return 1.5; }

private:
  std::shared_ptr<const internal::InverseDiagonal> inverse;
};
} // namespace wgmg
