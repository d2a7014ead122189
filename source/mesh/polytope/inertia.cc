#include "mesh/polytope/inertia.h"
#include "mesh/polytope/rim_centre.h"

namespace wgmg::internal
{
void Inertia::add_side(const std::vector<Position> &points, const Indices side)
{
  const auto at = [&](const Index k) { return difference(points[side[k % side.size()]], origin); };
  if (dim == 2)
    return add_simplex(at(0), at(1), {}, cross(at(0), at(1))[2] / 2);
  const Position mean = difference(rim_centre(points, side), origin);
  for (Index k = 0; k < side.size(); ++k)
    add_simplex(at(k), at(k + 1), mean, dot(cross(at(k), at(k + 1)), mean) / 6);
}

void Inertia::add_simplex(const Position &a, const Position &b, const Position &c,
                          const double volume)
{
  const Position sum = shifted(shifted(a, b), c);
  total += volume;
  first = shifted(first, sum, volume / (dim + 1));
  const double weight = volume / ((dim + 1) * (dim + 2));
  for (int i = 0; i < dim; ++i)
    for (int j = 0; j < dim; ++j)
      second[i][j] += weight * (a[i] * a[j] + b[i] * b[j] + c[i] * c[j] + sum[i] * sum[j]);
}

std::array<Position, 3> Inertia::axes() const
{
  const Position centre = scaled(first, 1 / total);
  const auto form = [&](const Position &u, const Position &v) {
    return dot(u, {dot(second[0], v), dot(second[1], v), dot(second[2], v)}) / total -
           dot(u, centre) * dot(v, centre);
  };
  // Jacobi's rotations. They leave out what rounding alone may have put beside the diagonal.
  std::array<Position, 3> axes = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  for (int sweep = 0; sweep < 4; ++sweep)
    for (int i = 0; i < dim; ++i)
      for (int j = i + 1; j < dim; ++j) {
        const Position u = axes[i], v = axes[j];
        const double uu = form(u, u), uv = form(u, v), vv = form(v, v);
        if (std::abs(uv) > 1e-6 * (uu + vv)) {
          const double angle = std::atan2(2 * uv, uu - vv) / 2;
          axes[i] = shifted(scaled(u, std::cos(angle)), v, std::sin(angle));
          axes[j] = shifted(scaled(v, std::cos(angle)), u, -std::sin(angle));
        }
      }
  for (const int i : {0, dim - 2, 0})
    if (form(axes[i + 1], axes[i + 1]) > 1.001 * form(axes[i], axes[i]))
      std::swap(axes[i], axes[i + 1]);
  return axes;
}
} // namespace wgmg::internal
