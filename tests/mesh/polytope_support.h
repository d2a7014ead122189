#pragma once

#include <wgmg/base/errors.h>
#include <wgmg/mesh/domain.h>
#include <wgmg/mesh/editing.h>
#include <wgmg/mesh/shapes.h>

#include "base/positions.h"
#include "mesh/polytope/partition.h"

#include <gmock/gmock.h>

#include <map>
#include <set>

namespace wgmg::polytope_tests
{
using namespace internal;

/// What the arrays of a mesh of polytopes say, found without the product's geometry and topology.
struct Census
{
  explicit Census(const CoarseMesh &mesh)
  {
    std::map<std::set<Index>, std::vector<Position>> faces;
    for (Index cell = 0; cell < mesh.n_cells(); ++cell) {
      std::map<std::pair<Index, Index>, int> passes;
      double own = 0;
      const Position origin = mesh.vertices[mesh.cells[mesh.side_starts[mesh.first_sides[cell]]]];
      for (Index side = mesh.first_sides[cell]; side < mesh.first_sides[cell + 1]; ++side) {
        const std::vector<Index> loop(mesh.cells.begin() + mesh.side_starts[side],
                                      mesh.cells.begin() + mesh.side_starts[side + 1]);
        const auto at = [&](const std::size_t k) {
          return difference(mesh.vertices[loop[k % loop.size()]], origin);
        };
        Position area = mesh.dim == 2 ? cross(difference(at(1), at(0)), {0, 0, 1}) : Position{};
        for (std::size_t k = 0; k < loop.size(); ++k) {
          const Index a = loop[k], b = mesh.dim == 2 ? a : loop[(k + 1) % loop.size()];
          passes[std::minmax(a, b)] += (mesh.dim == 2 ? k == 0 : a < b) ? 1 : -1;
          if (mesh.dim == 3)
            area = shifted(area, cross(at(k), at(k + 1)), 0.5);
        }
        for (std::size_t k = 1; k < loop.size(); ++k)
          warp = std::max(warp, std::abs(dot(area, difference(at(k), at(0)))));
        own += dot(area, at(0)) / mesh.dim;
        faces[{loop.begin(), loop.end()}].push_back(area);
      }
      for (const auto &[edge, count] : passes)
        n_open_edges += count != 0 ? 1 : 0;
      least_volume = std::min(least_volume, own);
      volume += own;
      volumes[mesh.material_ids[cell]] += own;
    }
    for (const auto &[vertices, areas] : faces)
      surface += areas.size() != 2 ? distance(areas[0], {}) : 0;
    const auto add = [&](const auto &list, const auto &starts, const auto &ids) {
      for (std::size_t f = 0; f < ids.size(); ++f)
        areas_by_id[ids[f]] +=
            distance(faces.at({list.begin() + starts[f], list.begin() + starts[f + 1]})[0], {});
    };
    add(mesh.boundary_faces, mesh.boundary_starts, mesh.boundary_ids);
    add(mesh.inner_faces, mesh.inner_starts, mesh.inner_ids);
  }

  double volume = 0, least_volume = HUGE_VAL, warp = 0;
  double surface = 0; ///< of the faces that do not have two cells, which a crack would raise
  int n_open_edges = 0;
  std::map<unsigned int, double> volumes, areas_by_id;
};

inline Census expect_fills(const CoarseMesh &mesh, const double volume, const double surface)
{
  Census census(mesh);
  EXPECT_NEAR(census.volume, volume, 1e-10 * volume);
  EXPECT_NEAR(census.surface, surface, 1e-10 * surface);
  EXPECT_GT(census.least_volume, 0);
  EXPECT_LT(census.warp, 1e-10 * volume);
  EXPECT_EQ(census.n_open_edges, 0);
  return census;
}

inline CoarseMesh unit_shape(const Shape shape, const int dim, const unsigned int n,
                             const CellKind cells = CellKind::polytope)
{
  ShapeSettings settings;
  settings.shape = shape;
  settings.dim = dim;
  settings.cells = cells;
  settings.subdivisions = {n, n, n};
  return make_shape(settings);
}

template <typename Call>
std::string refusal_of(const Call &call)
{
  try {
    call();
  } catch (const InputError &error) {
    return error.what();
  }
  return "nothing was refused";
}
} // namespace wgmg::polytope_tests
