#include "fe/polytope/frame.h"

namespace wgmg::internal
{
Frame FrameMaker::frame() const
{
  const Position mean = scaled(first, 1 / measure);
  const auto covariance = [&](const Position &a, const Position &b) {
    const Position product = {dot(second[0], b), dot(second[1], b), dot(second[2], b)};
    return dot(a, product) / measure - dot(a, mean) * dot(b, mean);
  };

  // Gram and Schmidt's method. The unit interval has the variance 1/12.
  Frame result = {shifted(origin, mean), {}, measure};
  for (int d = 0; d < dim; ++d) {
    Position row = axes[d];
    for (int e = 0; e < d; ++e)
      row = shifted(row, result.rows[e], -12 * covariance(row, result.rows[e]));
    // It is negative in a thin cell whose warped faces pass through each other.
    const double variance =
        std::max(std::abs(covariance(row, row)), 1e-15 * covariance(axes[d], axes[d]));
    result.rows[d] = scaled(row, 1 / std::sqrt(12 * variance));
  }
  return result;
}
} // namespace wgmg::internal
