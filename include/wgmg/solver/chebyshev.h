#pragma once

#include <wgmg/solver/smoother.h>

namespace wgmg
{
/// A Chebyshev polynomial of the Jacobi smoother. It stores no couplings between faces.
class Chebyshev : public Smoother
{
public:
  /// One application takes `degree` steps. Collective.
  explicit Chebyshev(const ReducedOperator &matrix, unsigned int degree = 4);
  ~Chebyshev() override;

  void vmult(Vector &x, const Vector &b) const override;
  void smooth(Vector &x, const Vector &b) const override;

private:
  struct Iteration;
  std::unique_ptr<Iteration> iteration;
};
} // namespace wgmg
