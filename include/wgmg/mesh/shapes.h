#pragma once

#include <wgmg/mesh/coarse_mesh.h>

namespace wgmg
{
enum class Shape
{
  box,
  l_shape, ///< (-1,1)^2 less [0,1] x [-1,0]
  fichera, ///< (-1,1)^3 less [0,1]^3
  disk,    ///< the unit disk
  voronoi  ///< the box, in the Voronoi cells of one seed for each subdivision
};

/// A built-in shape, and how make_shape() is to cut it into cells.
struct ShapeSettings
{
  Shape shape = Shape::box;
  int dim = 2;
  CellKind cells = CellKind::simplex;
  Position lower_corner = {0, 0, 0}; ///< of the box
  Position upper_corner = {1, 1, 1};
  std::array<unsigned int, 3> subdivisions = {1, 1, 1};
  bool fold_refinements = true; ///< see make_shape(); false gives each small box its own cells
};

/// Meshes a built-in shape. Factors of two that all subdivisions share become
/// CoarseMesh::refinements, which gives the same cells and a hierarchy for multigrid.
///
/// As polytopes, a shape has the cells that it has as hypercubes. Voronoi cells are polytopes, or
/// are cut into simplices.
CoarseMesh make_shape(const ShapeSettings &settings);
} // namespace wgmg
