#include <wgmg/base/errors.h>
#include <wgmg/solver/chebyshev.h>
#include <wgmg/solver/gauss_seidel.h>
#include <wgmg/solver/jacobi.h>
#include <wgmg/solver/solver_settings.h>

#include "base/vectors.h"
#include "solver/choices.h"
#include "solver/difficulty.h"

namespace wgmg
{
namespace
{
template <typename Type>
std::unique_ptr<Smoother> make(const ReducedOperator &matrix)
{
  return std::make_unique<Type>(matrix);
}

std::unique_ptr<Smoother> make_automatic(const ReducedOperator &matrix)
{
  return make_smoother(automatic_smoother(matrix), matrix);
}

constexpr std::array smoothers = {
    std::pair{"auto", &make_automatic},         std::pair{"Gauss-Seidel", &make<GaussSeidel>},
    std::pair{"lines", &make<LineGaussSeidel>}, std::pair{"Jacobi", &make<Jacobi>},
    std::pair{"Chebyshev", &make<Chebyshev>},
};
} // namespace

std::vector<std::string> smoother_names()
{
  return internal::names_of(smoothers);
}

std::unique_ptr<Smoother> make_smoother(const std::string &name, const ReducedOperator &matrix)
{
  return internal::choose(smoothers, name, "smoother")(matrix);
}

std::string automatic_smoother(const ReducedOperator &matrix)
{
  const internal::ReducedData &data = matrix.data();
  return internal::has_stretched_cells(data) || internal::has_tied_faces(data) ? "lines"
                                                                               : "Gauss-Seidel";
}

void Smoother::smooth_from_zero(Vector &x, Vector &residual, const Vector &b) const
{
  vmult(x, b);
  matrix.vmult(residual, x);
  residual.sadd(-1, 1, b);
}

void Smoother::smooth(Vector &x, const Vector &b) const
{
  if (defect.size() != b.size()) {
    internal::reinit_like(defect, b);
    internal::reinit_like(update, b);
  }
  matrix.vmult(defect, x);
  defect.sadd(-1, 1, b);
  vmult(update, defect);
  x += update;
}
} // namespace wgmg
