#include "mesh/corner_point_grid.h"

#include <wgmg/base/errors.h>
#include <wgmg/mesh/editing.h>

#include "base/messages.h"
#include "base/positions.h"
#include "base/remark.h"
#include "mesh/topology.h"

#include <algorithm>

namespace wgmg::internal
{
namespace
{
using Cell = std::array<Index, 8>;

class Mesher
{
public:
  explicit Mesher(const CornerPointGrid &grid)
      : grid(grid), n(grid.size), strides{1, n[0], n[0] * n[1]}, cells(grid.is_active.size())
  {
    mesh.dim = 3;
    for (std::size_t j = 0; j <= n[1]; ++j)
      for (std::size_t i = 0; i <= n[0]; ++i)
        merge_on_pillar(i, j);
    for (Index c = 0; c < cells.size(); ++c)
      if (grid.is_active[c] && n_pinched(c) < 4) {
        check_neighbours(c);
        kept.push_back(c);
      }
    if (kept.empty())
      throw InputError(
          "the grid has no active cell with a volume.\nCheck ACTNUM and the permeabilities.");
  }

  CoarseMesh finish(const std::optional<CellKind> wanted, const bool needs_affine)
  {
    const auto any = [&](const auto &holds) {
      return std::any_of(kept.begin(), kept.end(), holds);
    };
    const bool pinched = any([&](const Index c) { return n_pinched(c) > 0; });
    const bool distorted = needs_affine && any([&](const Index c) { return is_distorted(c); });
    mesh.kind = wanted == CellKind::simplex || pinched || distorted ? CellKind::simplex
                                                                    : CellKind::hypercube;
    for (const Index c : kept)
      mesh.kind == CellKind::simplex ? add_tetrahedra(c) : add_hexahedron(c);
    if (mesh.kind == CellKind::simplex && wanted != CellKind::simplex)
      mesh.remarks.push_back(note(std::string("some cells of the grid are ") +
                                  (pinched ? "pinched out" : "too distorted for degree 0") +
                                  ", so its " + with_commas(kept.size()) + " cells are cut into " +
                                  with_commas(mesh.n_cells()) + " tetrahedra.")
                                 .line());
    mesh.regions = {{"domain", 0, {kept.begin(), kept.end()}}};
    label_sides();
    drop_unused_vertices();
    return std::move(mesh);
  }

private:
  /// Gives one vertex to the corners that coincide, and notes the sides of the grid that it lies
  /// on.
  void merge_on_pillar(const std::size_t i, const std::size_t j)
  {
    std::vector<std::pair<double, std::size_t>> corners;
    for (unsigned int v = 0; v < 8; ++v)
      if (const std::size_t ci = i - (v & 1), cj = j - (v >> 1 & 1); ci < n[0] && cj < n[1])
        for (std::size_t k = 0; k < n[2]; ++k) {
          const std::size_t corner = 8 * (ci + cj * strides[1] + k * strides[2]) + v;
          corners.emplace_back(grid.corners[corner][2], corner);
        }
    std::sort(corners.begin(), corners.end());
    const double tolerance = 1e-7 * (corners.back().first - corners.front().first) +
                             1e-13 * std::abs(corners.front().first);
    for (std::size_t k = 0; k < corners.size(); ++k) {
      const auto [z, corner] = corners[k];
      if (k == 0 || z - mesh.vertices.back()[2] > tolerance) {
        mesh.vertices.push_back(grid.corners[corner]);
        on_sides.push_back((i == 0 ? 1 : 0) | (i == n[0] ? 2 : 0) | (j == 0 ? 4 : 0) |
                           (j == n[1] ? 8 : 0));
      }
      cells[corner / 8][corner % 8] = Index(mesh.vertices.size() - 1);
      const std::size_t layer = corner / 8 / strides[2] + corner % 8 / 4;
      on_sides.back() |= (layer == n[2] ? 16 : 0) | (layer == 0 ? 32 : 0);
    }
  }

  int n_pinched(const Index c) const
  {
    int count = 0;
    for (unsigned int v = 0; v < 4; ++v)
      count += cells[c][v] == cells[c][v + 4] ? 1 : 0;
    return count;
  }

  std::string name(const std::size_t c) const
  {
    return "(" + std::to_string(c % n[0] + 1) + ", " + std::to_string(c / n[0] % n[1] + 1) + ", " +
           std::to_string(c / strides[2] + 1) + ")";
  }

  /// Along a pillar, the vertices are numbered upwards.
  void check_neighbours(const Index c) const
  {
    for (unsigned int axis = 0; axis < 3; ++axis) {
      const std::size_t next = c + strides[axis], bit = 1U << axis;
      if (c / strides[axis] % n[axis] + 1 == n[axis] || !grid.is_active[next])
        continue;
      for (unsigned int v = 0; v < 8; ++v)
        if ((v & bit) != 0 && cells[c][v] != cells[next][v - bit])
          throw InputError("cell " + name(c) + " does not meet cell " + name(next) +
                           " face to face: at one corner their depths are " +
                           to_text(-grid.corners[8 * std::size_t(c) + v][2]) + " and " +
                           to_text(-grid.corners[8 * next + v - bit][2]) +
                           " m.\nwgmg cannot mesh faults or steps. Export the grid as corner "
                           "points without them, or "
                           "name this file as the Coefficient table of a box.");
    }
    for (unsigned int v = 0; v < 4; ++v)
      if ((cells[c][v] < cells[c][v + 4]) != (cells[c][0] < cells[c][4]) &&
          cells[c][v] != cells[c][v + 4] && cells[c][0] != cells[c][4])
        throw InputError("cell " + name(c) +
                         " is turned inside out: its top crosses its bottom.\nMend ZCORN.");
  }

  Position edge(const Index c, const unsigned int from, const unsigned int axis) const
  {
    return difference(mesh.vertices[cells[c][from | 1U << axis]],
                      mesh.vertices[cells[c][from & ~(1U << axis)]]);
  }

  /// Whether the normal of some face, times its area element, varies by a hundredth.
  bool is_distorted(const Index c) const
  {
    for (unsigned int axis = 0; axis < 3; ++axis)
      for (unsigned int v = 0; v < 8; ++v) {
        const auto normal = [&](const unsigned int at) {
          return cross(edge(c, at, (axis + 1) % 3), edge(c, at, (axis + 2) % 3));
        };
        const Position first = normal(v & 1U << axis);
        if (distance(normal(v), first) > 0.009 * distance(first, {}))
          return true;
      }
    return false;
  }

  void add_hexahedron(const Index c)
  {
    const bool is_mirrored = dot(cross(edge(c, 0, 0), edge(c, 0, 1)), edge(c, 0, 2)) < 0;
    for (unsigned int v = 0; v < 8; ++v)
      mesh.cells.push_back(cells[c][is_mirrored ? v ^ 4 : v]);
    mesh.material_ids.push_back(c);
  }

  /// The six around the same diagonal of the logical grid, but for those of no volume.
  void add_tetrahedra(const Index c)
  {
    std::array<unsigned int, 3> steps = {1, 2, 4};
    do {
      const std::array path = {cells[c][0], cells[c][steps[0]], cells[c][steps[0] + steps[1]],
                               cells[c][7]};
      if (std::adjacent_find(path.begin(), path.end()) == path.end()) {
        mesh.cells.insert(mesh.cells.end(), path.begin(), path.end());
        mesh.material_ids.push_back(c);
      }
    } while (std::next_permutation(steps.begin(), steps.end()));
  }

  void label_sides()
  {
    relabel_boundary(mesh, [&](const Index side, unsigned int /*id*/) {
      unsigned int common = 63;
      for (const Index vertex : Sides(mesh).vertices(side))
        common &= on_sides[vertex];
      return common != 0 ? __builtin_ctz(common) : sealed_boundary_id;
    });
    mesh.boundaries = sides_of_box(3);
  }

  void drop_unused_vertices()
  {
    std::vector<bool> is_used(mesh.vertices.size());
    for (const Index vertex : mesh.cells)
      is_used[vertex] = true;
    if (contains(is_used, false))
      keep_cells(mesh, std::vector<bool>(mesh.n_cells(), true));
  }

  const CornerPointGrid &grid;
  const std::array<std::size_t, 3> n, strides;
  std::vector<Cell> cells;
  std::vector<Index> kept;
  std::vector<std::uint8_t> on_sides; ///< for each vertex, a bit for each side of the grid
  CoarseMesh mesh;
};
} // namespace

CoarseMesh mesh_of(const CornerPointGrid &grid, const std::optional<CellKind> cells,
                   const bool needs_affine)
{
  return Mesher(grid).finish(cells, needs_affine);
}
} // namespace wgmg::internal
