#include <wgmg/mesh/shapes.h>

#include "base/messages.h"
#include "mesh/cell_limit.h"
#include "mesh/cutting.h"
#include "mesh/disk.h"
#include "mesh/polytope/family.h"
#include "mesh/polytope/voronoi.h"
#include "mesh/sides.h"

#include <wgmg/base/errors.h>
#include <wgmg/mesh/editing.h>

#include <algorithm>
#include <cmath>

namespace wgmg
{
namespace
{
using Triple = std::array<unsigned int, 3>;

/// A box that is cut into small boxes, of which a shape may leave some out.
class Grid
{
public:
  Grid(const ShapeSettings &settings, const Triple &subdivisions, CoarseMesh &mesh)
      : shape(settings.shape), lower(settings.lower_corner), upper(settings.upper_corner),
        mesh(mesh)
  {
    if (shape != Shape::box) {
      lower = {-1, -1, -1};
      upper = {1, 1, 1};
    }
    double n_cells = mesh.kind == CellKind::hypercube ? 1 : mesh.dim == 2 ? 2 : 6;
    const unsigned int unit_boxes = shape == Shape::box ? 1 : 2;
    for (int d = 0; d < mesh.dim; ++d) {
      n[d] = unit_boxes * subdivisions[d];
      n_cells *= double(unit_boxes) * subdivisions[d];
    }
    internal::check_cell_count(n_cells);
    numbers.assign(std::size_t(n[0] + 1) * (n[1] + 1) * (n[2] + 1), invalid_index);
  }

  void add_cells()
  {
    for (unsigned int k = 0; k < n[2]; ++k)
      for (unsigned int j = 0; j < n[1]; ++j)
        for (unsigned int i = 0; i < n[0]; ++i)
          if (contains({i, j, k}))
            add_box({i, j, k});
  }

private:
  bool contains(const Triple &box) const
  {
    const auto positive = [&](const int d) { return 2 * box[d] >= n[d]; };
    if (shape == Shape::l_shape)
      return !positive(0) || positive(1);
    return shape == Shape::box || !positive(0) || !positive(1) || !positive(2);
  }

  Index vertex(const Triple &node)
  {
    Index &number = numbers[(std::size_t(node[2]) * (n[1] + 1) + node[1]) * (n[0] + 1) + node[0]];
    if (number == invalid_index) {
      number = Index(mesh.vertices.size());
      Position &position = mesh.vertices.emplace_back();
      for (int d = 0; d < mesh.dim; ++d)
        position[d] =
            node[d] == n[d] ? upper[d] : lower[d] + (upper[d] - lower[d]) * node[d] / n[d];
    }
    return number;
  }

  /// Appends the cells that fill the box, or face of a box, which the `axes` span from `origin`.
  /// Each simplex is a path from the lowest corner to the highest, one step along each axis.
  void fill(const Triple &origin, std::vector<int> axes, std::vector<Index> &list)
  {
    if (mesh.kind == CellKind::hypercube)
      for (unsigned int corner = 0; corner < 1U << axes.size(); ++corner) {
        Triple node = origin;
        for (std::size_t a = 0; a < axes.size(); ++a)
          node[axes[a]] += (corner >> a) & 1;
        list.push_back(vertex(node));
      }
    else
      do {
        Triple node = origin;
        list.push_back(vertex(node));
        for (const int axis : axes) {
          ++node[axis];
          list.push_back(vertex(node));
        }
      } while (std::next_permutation(axes.begin(), axes.end()));
  }

  std::vector<int> axes_without(const int axis) const
  {
    std::vector<int> axes;
    for (int d = 0; d < mesh.dim; ++d)
      if (d != axis)
        axes.push_back(d);
    return axes;
  }

  void add_box(const Triple &box)
  {
    fill(box, axes_without(-1), mesh.cells);
    for (int side = 0; shape == Shape::box && side < 2 * mesh.dim; ++side) {
      const int axis = side / 2;
      Triple origin = box;
      origin[axis] += side % 2;
      if (origin[axis] != (side % 2 == 0 ? 0 : n[axis]))
        continue;
      fill(origin, axes_without(axis), mesh.boundary_faces);
      mesh.boundary_ids.resize(mesh.boundary_faces.size() / mesh.vertices_per_face(), side);
    }
  }

  Shape shape;
  Position lower, upper;
  Triple n = {1, 1, 1};
  std::vector<Index> numbers; ///< of the grid's nodes as vertices of the mesh
  CoarseMesh &mesh;
};

void check_dimension(const ShapeSettings &settings)
{
  const int dim = settings.dim;
  if (dim != 2 && dim != 3)
    throw InputError("Dimension is " + std::to_string(dim) + ".\nSet it to 2 or 3.");
  if (settings.shape == Shape::fichera && dim == 2)
    throw InputError("Mesh/Shape: Fichera is a shape in 3D, but Dimension is 2.\n"
                     "Set Dimension = 3, or choose L-shape.");
  if (settings.shape == Shape::l_shape && dim == 3)
    throw InputError("Mesh/Shape: L-shape is a shape in 2D, but Dimension is 3.\n"
                     "Set Dimension = 2, or choose Fichera.");
  if (settings.shape == Shape::disk && dim == 3)
    throw InputError("Mesh/Shape: disk is a shape in 2D, but Dimension is 3.\n"
                     "Set Dimension = 2, or mesh a ball or cylinder with Gmsh.");
}

bool fills_box(const ShapeSettings &settings)
{
  return settings.shape == Shape::box || settings.shape == Shape::voronoi;
}

void check_sizes(const ShapeSettings &settings)
{
  for (int d = 0; d < settings.dim; ++d) {
    if (settings.subdivisions[d] == 0)
      throw InputError("Mesh/Subdivisions has a zero.\nGive at least 1 for each axis.");
    const double extent = settings.upper_corner[d] - settings.lower_corner[d];
    if (fills_box(settings) && !(extent > 0 && std::isfinite(extent)))
      throw InputError("the box from Mesh/Lower corner " +
                       internal::to_text(settings.lower_corner, settings.dim) +
                       " to Mesh/Upper corner " +
                       internal::to_text(settings.upper_corner, settings.dim) +
                       " has no positive, finite extent along " + "xyz"[d] +
                       ".\nMake each coordinate of the upper corner the larger one.");
  }
  if (settings.shape == Shape::disk && settings.subdivisions[0] != settings.subdivisions[1])
    throw InputError("Mesh/Subdivisions differs between the axes, but for the disk it counts "
                     "rings.\nGive one number.");
}

void add_disk(const Index rings, CoarseMesh &mesh)
{
  const bool triangles = mesh.kind == CellKind::simplex;
  internal::check_cell_count((triangles ? 6.0 : 5.0) * rings * rings);
  mesh.round = true;
  if (triangles)
    internal::add_disk_of_triangles(mesh, rings);
  else
    internal::add_disk_of_quadrilaterals(mesh, rings);
}

void add_grid(const ShapeSettings &settings, CoarseMesh &mesh)
{
  Triple n = settings.subdivisions;
  while (settings.fold_refinements &&
         std::all_of(n.begin(), n.begin() + mesh.dim, [](const auto k) { return k % 2 == 0; })) {
    n = {n[0] / 2, n[1] / 2, n[2] / 2};
    ++mesh.refinements;
  }
  Grid(settings, n, mesh).add_cells();
}

void add_voronoi(const ShapeSettings &settings, CoarseMesh &mesh)
{
  if (settings.cells == CellKind::hypercube)
    throw InputError("Voronoi cells are no hypercubes.\nSet Mesh/Cells to polytopes or simplices.");
  double n_corners = settings.dim == 2 ? 12 : 80;
  for (int d = 0; d < settings.dim; ++d)
    n_corners *= settings.subdivisions[d];
  internal::check_polytope_count(n_corners);
  internal::add_voronoi_cells(settings, mesh);
  if (settings.cells == CellKind::simplex && internal::cut_polytopes(mesh) != invalid_index)
    throw InputError("the Voronoi cells are too flat to be cut into simplices.\n"
                     "Set Mesh/Cells = polytopes.");
}
} // namespace

CoarseMesh make_shape(const ShapeSettings &settings)
{
  check_dimension(settings);
  check_sizes(settings);
  CoarseMesh mesh;
  mesh.dim = settings.dim;
  const bool polytopes = settings.cells == CellKind::polytope;
  mesh.kind = polytopes ? CellKind::hypercube : settings.cells;
  ShapeSettings as_made = settings;
  as_made.fold_refinements = settings.fold_refinements && !polytopes;
  if (settings.shape == Shape::voronoi)
    add_voronoi(settings, mesh);
  else {
    if (settings.shape == Shape::disk)
      add_disk(settings.subdivisions[0], mesh);
    else
      add_grid(as_made, mesh);
    mesh.material_ids.assign(mesh.cells.size() / mesh.vertices_per_cell(), 0);
  }
  if (polytopes)
    as_polytopes(mesh);

  as_made.fold_refinements = false;
  for (unsigned int &count : as_made.subdivisions)
    count >>= mesh.refinements;
  internal::set_shape(mesh, as_made);
  mesh.regions = {{"domain", 0, {0}}};
  if (fills_box(settings))
    mesh.boundaries = internal::sides_of_box(mesh.dim);
  else
    mesh.boundaries = {{"boundary", 0, {0}}};
  return mesh;
}
} // namespace wgmg
