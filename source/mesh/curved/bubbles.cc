#include "mesh/curved/bubbles.h"

#include "base/positions.h"

#include <deal.II/base/exceptions.h>

#include <algorithm>
#include <complex>

namespace wgmg::internal
{
namespace
{
/// Calls `visit(i, j, k)` for the degrees along the axes of each bubble, less its vanishing factor.
template <typename Visit>
void for_each_bubble(const ReferenceCell &shape, const unsigned int degree, const Visit &visit)
{
  const int top = int(degree) - 1 - (shape.is_simplex() ? shape.dim : 1);
  const int share = shape.is_simplex() ? 1 : 0;
  for (int k = 0; k <= (shape.dim > 2 ? top : 0); ++k)
    for (int j = 0; j <= (shape.dim > 1 ? top - share * k : 0); ++j)
      for (int i = 0; i <= top - share * (j + k); ++i)
        visit(i, j, k);
}

/// Returns the factor that all bubbles of an entity share, and sets its coordinates, from -1 to 1.
template <typename Number>
Number vanishing_factor(const ReferenceCell &cell, const Entity &entity,
                        const std::array<Number, 3> &x, std::array<Number, 3> &along)
{
  Number factor = 1.0;
  if (cell.is_simplex()) {
    const std::array<Number, 4> hats = {1.0 - x[0] - x[1] - x[2], x[0], x[1], x[2]};
    for (int d = 0; d < entity.shape.dim; ++d) {
      along[d] = hats[entity.corners[d + 1]] - hats[entity.corners[0]];
      factor *= hats[entity.corners[d + 1]];
    }
    return factor * hats[entity.corners[0]];
  }
  for (int axis = 0; axis < cell.dim; ++axis) {
    const Number t = (entity.corners[0] >> axis & 1) != 0 ? 1.0 - x[axis] : x[axis];
    factor *= 1.0 - t;
    for (int d = 0; d < entity.shape.dim; ++d)
      if ((entity.corners[1U << d] ^ entity.corners[0]) == 1 << axis) {
        along[d] = 2.0 * t - 1.0;
        factor *= t;
      }
  }
  return factor;
}
} // namespace

unsigned int Entity::mask() const
{
  unsigned int bits = 0;
  for (unsigned int v = 0; v < shape.n_vertices(); ++v)
    bits |= 1U << corners[v];
  return bits;
}

Position Entity::place(const ReferenceCell &cell, const Position &point) const
{
  Position placed = {};
  for (unsigned int v = 0; v < shape.n_vertices(); ++v)
    placed = shifted(placed, cell.vertex(corners[v]), shape.hat(v, point));
  return placed;
}

std::vector<Entity> entities_of(const ReferenceCell &cell)
{
  std::vector<Entity> all;
  for (int dim = 1; dim <= cell.dim; ++dim)
    for (unsigned int mask = 0; mask < 1U << cell.n_vertices(); ++mask) {
      Entity entity = {{cell.kind, dim}};
      unsigned int n = 0, varying_axes = 0;
      for (unsigned int v = 0; v < cell.n_vertices(); ++v)
        if ((mask >> v & 1) != 0) {
          entity.corners[n++] = v;
          varying_axes |= v ^ entity.corners[0];
        }
      if (n == entity.shape.n_vertices() &&
          (cell.is_simplex() || __builtin_popcount(varying_axes) == dim))
        all.push_back(entity);
    }
  return all;
}

std::vector<Position> inner_lattice(const ReferenceCell &shape, const unsigned int degree)
{
  std::vector<Position> points;
  for_each_bubble(shape, degree, [&](const int i, const int j, const int k) {
    points.push_back({(i + 1.0) / degree, shape.dim > 1 ? (j + 1.0) / degree : 0,
                      shape.dim > 2 ? (k + 1.0) / degree : 0});
  });
  return points;
}

template <typename Number>
void evaluate_bubbles(const ReferenceCell &cell, const Entity &entity, const unsigned int degree,
                      const std::array<Number, 3> &point, std::vector<Number> &values)
{
  AssertIndexRange(degree, max_bubble_degree + 1);
  std::array<Number, 3> along = {};
  const Number factor = vanishing_factor(cell, entity, point, along);
  std::array<std::array<Number, max_bubble_degree>, 3> chebyshev;
  for (int d = 0; d < 3; ++d) {
    chebyshev[d][0] = 1.0;
    chebyshev[d][1] = along[d];
    for (unsigned int n = 2; n + 1 < degree && d < entity.shape.dim; ++n)
      chebyshev[d][n] = 2.0 * along[d] * chebyshev[d][n - 1] - chebyshev[d][n - 2];
  }
  values.clear();
  for_each_bubble(entity.shape, degree, [&](const int i, const int j, const int k) {
    values.push_back(factor * chebyshev[0][i] * chebyshev[1][j] * chebyshev[2][k]);
  });
}

template void evaluate_bubbles(const ReferenceCell &, const Entity &, unsigned int,
                               const Position &, std::vector<double> &);
template void evaluate_bubbles(const ReferenceCell &, const Entity &, unsigned int,
                               const std::array<std::complex<double>, 3> &,
                               std::vector<std::complex<double>> &);
} // namespace wgmg::internal
