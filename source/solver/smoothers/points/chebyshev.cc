#include <wgmg/solver/chebyshev.h>

#include "solver/smoothers/points/inverse_diagonal.h"

namespace wgmg
{
using namespace internal;

/// deal.II's PreconditionChebyshev passes over the vectors several times in a step, unless the
/// blocks are single numbers. This passes once.
struct Chebyshev::Iteration
{
  Iteration(const ReducedOperator &matrix, const unsigned int degree)
      : matrix(matrix), inverse(matrix), degree(degree)
  {
    matrix.initialize_dof_vector(product);
    matrix.initialize_dof_vector(change);
  }

  void run(Vector &solution, const Vector &rhs, const bool from_zero)
  {
    AssertDimension(solution.size(), matrix.m());
    AssertDimension(rhs.size(), matrix.m());
    // The polynomial is small between these two, and under one in size up to their sum.
    const double upper = 1.1 * inverse.largest_eigenvalue, lower = upper / (6 * degree);
    const double centre = (upper + lower) / 2, radius = (upper - lower) / 2;

    double *x = solution.begin(), *d = change.begin();
    const double *b = rhs.begin(), *ax = product.begin();
    double rho = radius / centre, keep = 0, omega = 1 / centre;
    for (unsigned int step = 0; step < degree; ++step) {
      if (step == 0 && from_zero)
        inverse.apply([=](const std::size_t i) { return b[i]; },
                      [=](const std::size_t i, const auto &z) {
                        store(omega * z, d + i);
                        store(omega * z, x + i);
                      });
      else {
        matrix.vmult(product, solution);
        inverse.apply([=](const std::size_t i) { return b[i] - ax[i]; },
                      [=](const std::size_t i, auto z) {
                        z *= omega;
                        if (step > 0)
                          z += keep * load_like(z, d + i);
                        if (step + 1 < degree)
                          store(z, d + i);
                        store(load_like(z, x + i) + z, x + i);
                      });
      }
      const double before = std::exchange(rho, 1 / (2 * centre / radius - rho));
      keep = rho * before;
      omega = 2 * rho / radius;
    }
  }

  const ReducedOperator &matrix;
  const InverseDiagonal inverse;
  const unsigned int degree;
  Vector product, change;
};

Chebyshev::Chebyshev(const ReducedOperator &matrix, const unsigned int degree)
    : Smoother(matrix), iteration(std::make_unique<Iteration>(matrix, degree))
{
  Assert(degree > 0, dealii::ExcMessage("A smoother takes at least one step."));
}

Chebyshev::~Chebyshev() = default;

void Chebyshev::vmult(Vector &x, const Vector &b) const
{
  iteration->run(x, b, true);
}

void Chebyshev::smooth(Vector &x, const Vector &b) const
{
  iteration->run(x, b, false);
}
} // namespace wgmg
