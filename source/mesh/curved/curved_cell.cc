#include "mesh/curved/curved_cell.h"

#include "base/dense.h"
#include "base/positions.h"

#include <algorithm>
#include <map>

namespace wgmg::internal
{
namespace
{
/// From values at the inner lattice to the coefficients of the bubbles.
const Matrix &interpolation(const ReferenceCell &shape, const unsigned int degree)
{
  thread_local std::map<std::tuple<CellKind, int, unsigned int>, Matrix> known;
  const auto [entry, is_new] = known.try_emplace({shape.kind, shape.dim, degree});
  if (is_new) {
    const std::vector<Position> lattice = inner_lattice(shape, degree);
    Matrix values(lattice.size(), lattice.size());
    std::vector<double> row;
    for (std::size_t i = 0; i < lattice.size(); ++i) {
      evaluate_bubbles(shape, entities_of(shape).back(), degree, lattice[i], row);
      std::copy(row.begin(), row.end(), &values(i, 0));
    }
    entry->second = inverse(values);
  }
  return entry->second;
}
} // namespace

double determinant(const Columns &columns)
{
  return dot(columns[0], cross(columns[1], columns[2]));
}

Columns cofactors(const Columns &columns)
{
  return {cross(columns[1], columns[2]), cross(columns[2], columns[0]),
          cross(columns[0], columns[1])};
}

CurvedCell::CurvedCell(const ReferenceCell &reference, const Index *numbers,
                       const std::vector<Position> &positions)
    : reference(reference)
{
  for (unsigned int v = 0; v < reference.n_vertices(); ++v)
    corners[v] = positions[vertices[v] = numbers[v]];
}

Position CurvedCell::straight(const Position &xi) const
{
  Position offset = {};
  for (unsigned int v = 1; v < reference.n_vertices(); ++v)
    offset = shifted(offset, difference(corners[v], corners[0]), reference.hat(v, xi));
  return shifted(corners[0], offset);
}

Columns CurvedCell::straight_jacobian(const Position &xi) const
{
  Columns columns = {{{}, {}, {0, 0, reference.dim == 2 ? 1.0 : 0.0}}};
  for (int d = 0; d < reference.dim; ++d)
    if (reference.is_simplex())
      columns[d] = difference(corners[d + 1], corners[0]);
    else
      for (unsigned int v = 0; v < reference.n_vertices(); ++v)
        if ((v >> d & 1) == 0) {
          Position low = xi;
          low[d] = 0;
          columns[d] = shifted(columns[d], difference(corners[v | 1U << d], corners[v]),
                               reference.hat(v, low));
        }
  return columns;
}

Position CurvedCell::displacement(const Position &xi) const
{
  thread_local std::vector<double> values;
  Position sum = {};
  for (const auto &[entity, part] : displacements) {
    evaluate_bubbles(reference, entity, part->degree, xi, values);
    for (std::size_t i = 0; i < values.size(); ++i)
      sum = shifted(sum, part->coefficients[i], values[i]);
  }
  return sum;
}

Position CurvedCell::pull_back(const Position &point) const
{
  Position xi = reference.is_simplex() ? Position{} : reference.centre();
  for (int step = 0; step < 20; ++step) {
    const Columns jacobian = straight_jacobian(xi), normals = cofactors(jacobian);
    const Position gap = difference(point, reference.is_simplex() ? corners[0] : straight(xi));
    const Position update =
        scaled({dot(normals[0], gap), dot(normals[1], gap), dot(normals[2], gap)},
               1 / dot(jacobian[0], normals[0]));
    xi = shifted(xi, update);
    if (reference.is_simplex() || dot(update, update) < 1e-16)
      return xi;
    if (!(dot(xi, xi) < 25))
      break;
  }
  return {-1, -1, -1};
}

std::optional<Entity> CurvedCell::find(const std::vector<Index> &numbers) const
{
  Entity entity = {{reference.kind, numbers.size() == 2 ? 1 : 2}};
  const auto *const end = vertices.begin() + reference.n_vertices();
  for (std::size_t k = 0; k < numbers.size(); ++k) {
    const auto *const found = std::find(vertices.begin(), end, numbers[k]);
    if (found == end)
      return std::nullopt;
    entity.corners[k] = found - vertices.begin();
  }
  return entity;
}

std::shared_ptr<Displacement> CurvedCell::fit(const Entity &entity, const Patch &patch) const
{
  const std::vector<Position> lattice = inner_lattice(entity.shape, patch.degree);
  const Matrix &matrix = interpolation(entity.shape, patch.degree);
  Displacement fitted = {patch.degree, std::vector<Position>(lattice.size())};
  for (std::size_t j = 0; j < lattice.size(); ++j) {
    const Position xi = entity.place(reference, lattice[j]);
    const Position gap = difference(difference(patch.points.at(j), straight(xi)), displacement(xi));
    for (std::size_t i = 0; i < lattice.size(); ++i)
      fitted.coefficients[i] = shifted(fitted.coefficients[i], gap, matrix(i, j));
  }
  return std::make_shared<Displacement>(std::move(fitted));
}
} // namespace wgmg::internal
