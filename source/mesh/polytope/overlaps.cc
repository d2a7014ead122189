#include <wgmg/base/errors.h>

#include "mesh/bounding_box.h"
#include "mesh/point_tree.h"
#include "mesh/polytope/rim_centre.h"
#include "mesh/polytope/soundness.h"

namespace wgmg::internal
{
namespace
{
/// By the angle, or the solid angle, under which the point sees the sides.
bool encloses(const CoarseMesh &mesh, const Index cell, const Position &point)
{
  const auto towards = [&](const Position &x) {
    return scaled(difference(x, point), 1 / distance(x, point));
  };
  double angle = 0;
  for (Index side = mesh.first_sides[cell]; side < mesh.first_sides[cell + 1]; ++side) {
    const Indices loop = side_loop(mesh, side);
    const Position c = towards(loop_mean(mesh.vertices, loop));
    for (Index k = 0; k < (mesh.dim == 2 ? 1 : loop.size()); ++k) {
      const Position a = towards(mesh.vertices[loop[k]]),
                     b = towards(mesh.vertices[loop[(k + 1) % loop.size()]]);
      angle += mesh.dim == 2
                   ? std::atan2(cross(a, b)[2], dot(a, b))
                   : std::atan2(dot(cross(a, b), c), 1 + dot(a, b) + dot(b, c) + dot(c, a));
    }
  }
  return angle > M_PI;
}

[[noreturn]] void refuse_overlap(const std::string &first, const std::string &second)
{
  throw InputError(first + " overlaps " + second +
                   ".\nMove the misplaced vertex, or remove one of the two.");
}

/// Where neighbours agree, a place that is covered twice reaches to some side on the boundary.
void check_behind_boundary(const CoarseMesh &mesh, const CellName &name)
{
  const Sides sides(mesh);
  std::vector<Position> probes;
  std::vector<Index> owners;
  for (const auto &[side, id] : topology_of(mesh).boundary) {
    const Position centre = sides.centre(side);
    const Position step = scaled(outward_normal(mesh, side), -0.01 * size_at_side(mesh, side));
    const Index cell = sides.cell(side);
    for (const Position &place :
         {centre,
          shifted(centre, difference(mesh.vertices[side_loop(mesh, side)[0]], centre), 0.8)}) {
      probes.push_back(shifted(place, step));
      owners.push_back(cell);
    }
  }
  const PointTree tree = make_tree(probes);
  for (Index cell = 0; cell < mesh.n_cells(); ++cell) {
    const Box box = Box().extend(mesh.vertices, sides.corners(cell));
    for_each_within(tree, {tree_point(box.lower), tree_point(box.upper)}, [&](const Index k) {
      if (owners[k] != cell && encloses(mesh, cell, probes[k]) &&
          encloses(mesh, owners[k], probes[k]))
        refuse_overlap(name(std::min(cell, owners[k])), name(std::max(cell, owners[k])));
    });
  }
}
} // namespace

bool seems_sound(const CoarseMesh &mesh)
{
  const std::vector<Index> &across = topology_of(mesh).across;
  for (Index cell = 0; cell < mesh.n_cells(); ++cell) {
    const Position &origin = mesh.vertices[side_loop(mesh, mesh.first_sides[cell])[0]];
    Position gap = {};
    double surface = 0, volume = 0;
    for (Index side = mesh.first_sides[cell]; side < mesh.first_sides[cell + 1]; ++side) {
      const Indices loop = side_loop(mesh, side);
      if (const Index other = across[side];
          other < side &&
          (across[other] != side || !are_opposite_loops(loop, side_loop(mesh, other))))
        return false;
      const Position area = loop_area(mesh.vertices, loop);
      gap = shifted(gap, area);
      surface += distance(area, {});
      volume += dot(area, difference(rim_centre(mesh.vertices, loop), origin));
    }
    if (!(volume > 0 && distance(gap, {}) < 1e-4 * surface))
      return false;
  }
  return true;
}

void check_polytope_neighbours(const CoarseMesh &mesh, const CellName &name)
{
  const Sides sides(mesh);
  const std::vector<Index> &across = topology_of(mesh).across;
  const auto cell = [&](const Index side) { return name(sides.cell(side)); };
  for (Index side = 0; side < sides.size(); ++side)
    if (const Index first = across[side]; first < side && across[first] != side)
      throw InputError(cell(first) + " shares one face with both " + cell(across[first]) + " and " +
                       cell(side) +
                       ".\nA face cannot belong to three cells: remove the cells that overlap.");
  for (Index side = 0; side < sides.size(); ++side)
    if (const Index first = across[side];
        first < side && !are_opposite_loops(side_loop(mesh, first), side_loop(mesh, side)))
      refuse_overlap(cell(first), cell(side));
  check_behind_boundary(mesh, name);
}
} // namespace wgmg::internal
