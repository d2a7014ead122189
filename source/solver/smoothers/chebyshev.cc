#include <wgmg/solver/chebyshev.h>
#include <wgmg/solver/jacobi.h>

#include <deal.II/lac/precondition.h>

namespace wgmg
{
struct Chebyshev::Iteration : dealii::PreconditionChebyshev<ReducedOperator, Vector, Jacobi>
{
};

Chebyshev::Chebyshev(const ReducedOperator &matrix, const unsigned int degree)
    : Smoother(matrix), iteration(std::make_unique<Iteration>())
{
  Iteration::AdditionalData data;
  data.preconditioner = std::make_shared<Jacobi>(matrix);
  data.degree = degree;
  data.smoothing_range = 4.0 * degree;
  // Jacobi's estimate comes from below. The polynomial stays under one in size up to this bound
  // and a little beyond.
  data.eig_cg_n_iterations = 0;
  data.max_eigenvalue = 1.1 * Jacobi::largest_eigenvalue();
  iteration->initialize(matrix, data);
}

Chebyshev::~Chebyshev() = default;

void Chebyshev::vmult(Vector &x, const Vector &b) const
{
  iteration->vmult(x, b);
}

void Chebyshev::smooth(Vector &x, const Vector &b) const
{
  iteration->step(x, b);
}
} // namespace wgmg
