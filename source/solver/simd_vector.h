#pragma once

#include "base/block_pieces.h"
#include "base/vectors.h"

namespace wgmg::internal
{
/// A Vector whose operations in CG are compiled here, for this processor. Those of a packaged
/// deal.II use no SIMD, and would take a quarter of the time of a step.
class SimdVector : public Vector
{
public:
  using Vector::operator=;

  void reinit(const SimdVector &model, const bool omit_zeroing = false)
  {
    reinit_like(*this, model);
    if (!omit_zeroing)
      Vector::operator=(0);
  }

  void add(const double a, const SimdVector &v)
  {
    double *__restrict x = begin();
    const double *__restrict y = v.begin();
    for (std::size_t i = 0, n = locally_owned_size(); i < n; ++i)
      x[i] += a * y[i];
  }

  void sadd(const double s, const double a, const SimdVector &v)
  {
    double *__restrict x = begin();
    const double *__restrict y = v.begin();
    for (std::size_t i = 0, n = locally_owned_size(); i < n; ++i)
      x[i] = s * x[i] + a * y[i];
  }

  double operator*(const SimdVector &v) const
  {
    return sum([x = begin(), y = v.begin()](const auto zero, const std::size_t i) {
      return load_like(zero, x + i) * load_like(zero, y + i);
    });
  }

  // NOLINTNEXTLINE(modernize-use-override): it is virtual only in some versions of deal.II.
  double l2_norm() const { return std::sqrt(*this * *this); }

  /// *this += a v, and then its product with w.
  double add_and_dot(const double a, const SimdVector &v, const SimdVector &w)
  {
    return sum(
        [a, x = begin(), y = v.begin(), z = w.begin()](const auto zero, const std::size_t i) {
          const auto value = load_like(zero, x + i) + a * load_like(zero, y + i);
          store(value, x + i);
          return value * load_like(zero, z + i);
        });
  }

private:
  /// The sum over all ranks of `term(zero, i)`, which is as wide as `zero`.
  template <typename Term>
  double sum(const Term &term) const
  {
    const std::size_t n = locally_owned_size();
    Batch even = 0.0, odd = 0.0;
    std::size_t i = 0;
    for (; i + 2 * lanes <= n; i += 2 * lanes) {
      even += term(Batch(0.0), i);
      odd += term(Batch(0.0), i + lanes);
    }
    double total = sum_of_lanes(even + odd, lanes);
    for (; i < n; ++i)
      total += term(stdx::simd<double, stdx::simd_abi::scalar>(0.0), i)[0];
    return Communicator(get_mpi_communicator()).sum(total);
  }
};
} // namespace wgmg::internal
