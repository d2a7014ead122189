#include "mesh/corner_point/mesher.h"

#include <wgmg/base/errors.h>
#include <wgmg/mesh/editing.h>

#include "base/messages.h"
#include "base/positions.h"
#include "base/remark.h"
#include "mesh/corner_point/polyhedra.h"
#include "mesh/topology.h"

namespace wgmg::internal
{
namespace
{
/// Two cells that share only a part of a side, if there are any.
std::optional<std::pair<Index, Index>> find_fault(const Columns &columns)
{
  std::vector<Band> facing;
  for (const Index cell : columns.cells)
    for (const ColumnSide &side : column_sides)
      if (side.is_upper) {
        const Band own = columns.band(cell, side.from, side.to);
        columns.find_facing(cell, side, facing);
        for (const Band &other : facing)
          if (other.cell != invalid_index && own.overlaps(other) &&
              !(own.top == other.top && own.bottom == other.bottom))
            return std::pair(cell, other.cell);
      }
  return std::nullopt;
}

bool is_pinched(const std::array<Index, 8> &corners)
{
  for (unsigned int v = 0; v < 8; ++v)
    for (const unsigned int bit : {1, 2, 4})
      if (corners[v] == corners[v ^ bit])
        return true;
  return false;
}

/// Whether the normal of some face, times its area element, varies by a hundredth.
bool is_distorted(const Hexahedron &corners)
{
  for (unsigned int axis = 0; axis < 3; ++axis) {
    const auto normal = [&, a = 1U << (axis + 1) % 3, b = 1U << (axis + 2) % 3](const unsigned v) {
      return cross(difference(corners[v | a], corners[v & ~a]),
                   difference(corners[v | b], corners[v & ~b]));
    };
    for (unsigned int v = 0; v < 8; ++v)
      if (const Position first = normal(v & 1U << axis);
          distance(normal(v), first) > 0.009 * distance(first, {}))
        return true;
  }
  return false;
}

/// Why the cells cannot be hexahedra, or nothing.
std::string flaw_of_hexahedra(const Columns &columns, const bool needs_affine)
{
  for (const Index cell : columns.cells)
    if (is_pinched(columns.corners[cell]))
      return "pinched out";
  for (const Index cell : columns.cells)
    if (needs_affine && is_distorted(columns.grid.corners(cell)))
      return "too distorted for degree 0";
  return "";
}

/// The six around the same diagonal of the logical grid, but for those of no volume.
void add_tetrahedra(const std::array<Index, 8> &corners, const Index cell, CoarseMesh &mesh)
{
  std::array<unsigned int, 3> steps = {1, 2, 4};
  do {
    const std::array path = {corners[0], corners[steps[0]], corners[steps[0] + steps[1]],
                             corners[7]};
    if (std::adjacent_find(path.begin(), path.end()) == path.end()) {
      mesh.cells.insert(mesh.cells.end(), path.begin(), path.end());
      mesh.material_ids.push_back(cell);
    }
  } while (std::next_permutation(steps.begin(), steps.end()));
}

void add_standard_cells(const Columns &columns, CoarseMesh &mesh)
{
  const CornerPointGrid &grid = columns.grid;
  std::vector<std::uint8_t> on_ends(mesh.vertices.size()); // a bit for each boundary id
  for (const Index cell : columns.cells) {
    const std::array<Index, 8> &corners = columns.corners[cell];
    for (unsigned int v = 0; v < 8; ++v) {
      for (const unsigned int axis : {0, 1})
        if (const unsigned int end = v >> axis & 1U;
            grid.index(cell, axis) == end * (grid.size[axis] - 1))
          on_ends[corners[v]] |= 1U << (2 * axis + end);
      if (columns.is_at_end(cell, v))
        on_ends[corners[v]] |= v < 4 ? 32 : 16;
      if (mesh.kind == CellKind::hypercube)
        mesh.cells.push_back(corners[columns.is_left_handed ? v ^ 4U : v]);
    }
    if (mesh.kind == CellKind::hypercube)
      mesh.material_ids.push_back(cell);
    else
      add_tetrahedra(corners, cell, mesh);
  }
  relabel_boundary(mesh, [&](const Index side, unsigned int /*id*/) {
    unsigned int common = 63;
    for (const Index vertex : Sides(mesh).vertices(side))
      common &= on_ends[vertex];
    return common != 0 ? __builtin_ctz(common) : sealed_boundary_id;
  });
}

GridMesh make_cells(const CornerPointGrid &grid, const GridMeshSettings &settings)
{
  Columns columns(grid, settings.takes_inactive);
  if (columns.cells.empty())
    throw InputError(
        "the grid has no active cell with a volume.\nCheck ACTNUM, PORO and the thicknesses.");
  const auto fault = find_fault(columns);
  if (fault && !settings.yields_to_faults &&
      settings.cells.value_or(CellKind::polytope) != CellKind::polytope)
    throw InputError("cell " + cell_name(grid.size, fault->first) + " does not meet cell " +
                     cell_name(grid.size, fault->second) +
                     " face to face.\nFaults and steps need polytopes: leave Mesh/Cells out.");

  GridMesh result = {{}, fault.has_value()};
  CoarseMesh &mesh = result.mesh;
  mesh.dim = 3;
  mesh.kind = fault ? CellKind::polytope : settings.cells.value_or(CellKind::hypercube);
  const std::string flaw =
      mesh.kind == CellKind::hypercube ? flaw_of_hexahedra(columns, settings.needs_affine) : "";
  if (!flaw.empty())
    mesh.kind = settings.cells ? CellKind::simplex : settings.substitute;
  mesh.vertices = std::move(columns.vertices);
  mesh.kind == CellKind::polytope ? add_polyhedra(columns, mesh)
                                  : add_standard_cells(columns, mesh);
  mesh.regions = {{"domain", 0, {columns.cells.begin(), columns.cells.end()}}};
  mesh.boundaries = sides_of_box(3);

  if (!flaw.empty() && mesh.kind == CellKind::simplex)
    mesh.remarks.push_back(note("some cells of the grid are " + flaw + ", so its " +
                                with_commas(columns.cells.size()) + " cells are cut into " +
                                with_commas(mesh.n_cells()) + " tetrahedra.")
                               .line());
  if (!columns.inverted.empty())
    mesh.remarks.push_back(
        warning(
            "the pillars of some cells cross, which turns them inside out. These are left out: " +
            with_commas(columns.inverted.size()) + " in all, and first " +
            cell_name(grid.size, columns.inverted[0]) + ". Mend COORD, or make them inactive.")
            .line());
  return result;
}
} // namespace

GridMesh mesh_of(const CornerPointGrid &grid, const GridMeshSettings &settings)
{
  GridMesh result = make_cells(grid, settings);
  // This drops unused vertices, and parts the cells that touch only at an edge of a hole.
  CoarseMesh &mesh = result.mesh;
  if (mesh.regions[0].ids.size() < grid.n_cells())
    keep_cells(mesh, std::vector<bool>(mesh.n_cells(), true));
  return result;
}
} // namespace wgmg::internal
