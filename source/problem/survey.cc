#include "problem/survey.h"

#include <wgmg/base/errors.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <unordered_map>

namespace wgmg::internal
{
namespace
{
const Position &corner(const CoarseMesh &mesh, const std::size_t cell, const unsigned int v)
{
  return mesh.vertices[mesh.cells[cell * mesh.vertices_per_cell() + v]];
}

/// High powers in the weights let the points reach the corners too.
Position random_point(const CoarseMesh &mesh, const std::size_t cell, std::mt19937_64 &random)
{
  Position point = {};
  double total = 0;
  for (unsigned int v = 0; v < mesh.vertices_per_cell(); ++v) {
    const double weight = std::pow(std::uniform_real_distribution(1e-3, 1.0)(random), 8);
    total += weight;
    for (int d = 0; d < 3; ++d)
      point[d] += weight / total * (corner(mesh, cell, v)[d] - point[d]);
  }
  return point;
}

struct Coefficient
{
  Position diagonal = {};
  double coupling = 0; ///< the largest |a_ij| / sqrt(a_ii a_jj)
};

std::optional<Coefficient> coefficient_at(const Field &field, const Position &point, const int dim)
{
  std::vector<double> values(field.n_components());
  try {
    field.evaluate(dim, 1, point.data(), values.data());
  } catch (const InputError &) {
    return std::nullopt;
  }
  const bool is_full = int(values.size()) > dim;
  const std::size_t stride = is_full ? dim + 1 : values.size() > 1 ? 1 : 0;
  Coefficient a;
  for (int i = 0; i < dim; ++i) {
    a.diagonal[i] = values[i * stride];
    if (a.diagonal[i] <= 0)
      return std::nullopt;
    for (int j = 0; j < i && is_full; ++j)
      a.coupling = std::max(a.coupling, std::abs(values[i * dim + j]) / std::sqrt(a.diagonal[i]) /
                                            std::sqrt(a.diagonal[j]));
  }
  return a;
}

/// Compares the longest edge with the shortest.
bool is_stretched(const CoarseMesh &mesh, const std::size_t cell, const Coefficient &a)
{
  double shortest = std::numeric_limits<double>::max(), longest = 0;
  for (unsigned int v = 0; v < mesh.vertices_per_cell(); ++v)
    for (unsigned int w = 0; w < v; ++w) {
      if (const unsigned int axes = v ^ w;
          mesh.kind == CellKind::hypercube && (axes & (axes - 1)) != 0)
        continue;
      double square = 0;
      for (int d = 0; d < mesh.dim; ++d)
        square += std::pow(corner(mesh, cell, v)[d] - corner(mesh, cell, w)[d], 2) / a.diagonal[d];
      shortest = std::min(shortest, square);
      longest = std::max(longest, square);
    }
  return longest * (1 + a.coupling) > 8 * shortest * (1 - a.coupling);
}
} // namespace

std::pair<Position, Position> bounding_box(const CoarseMesh &mesh)
{
  if (mesh.round) // It grows into the unit disk as it is refined.
    return {{-1, -1, 0}, {1, 1, 0}};
  Position lower = mesh.vertices.front(), upper = lower;
  for (const Position &vertex : mesh.vertices)
    for (int d = 0; d < 3; ++d) {
      lower[d] = std::min(lower[d], vertex[d]);
      upper[d] = std::max(upper[d], vertex[d]);
    }
  return {lower, upper};
}

Survey::Survey(const CoarseMesh &mesh, const Problem &problem)
{
  std::unordered_map<unsigned int, const Material *> materials;
  for (const Region &region : problem.regions)
    for (const unsigned int id : region.material_ids)
      materials[id] = &region.material;

  constexpr int n_points = 2000;
  std::mt19937_64 random(1); // All ranks must find the same.
  for (int i = 0; i < n_points; ++i) {
    const std::size_t cell = random() % mesh.n_cells();
    const auto named = materials.find(mesh.material_ids[cell]);
    const Field &field = (named == materials.end() ? problem.material : *named->second).coefficient;
    const auto a = coefficient_at(field, random_point(mesh, cell, random), mesh.dim);
    if (!a)
      continue;
    const auto [low, high] =
        std::minmax_element(a->diagonal.begin(), a->diagonal.begin() + mesh.dim);
    smallest_coefficient = std::min(smallest_coefficient, *low);
    if (*high > largest_coefficient) {
      largest_coefficient = *high;
      origin_of_largest = field.origin;
    }
    stretched_share += is_stretched(mesh, cell, *a) ? 1.0 / n_points : 0;
  }
}
} // namespace wgmg::internal
