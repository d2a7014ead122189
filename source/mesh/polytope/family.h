#pragma once

#include <wgmg/mesh/shapes.h>

#include <optional>

namespace wgmg::internal
{
/// The built-in shape that a mesh was made as. Uniform refinement of polytopes makes it anew with
/// more subdivisions, which gives better cells than bisection.
struct MeshFamily
{
  ShapeSettings shape;

  /// Of the mesh as it was made. A hash of the vertices would not do, as make_periodic() moves them
  /// within rounding.
  std::size_t fingerprint;
  Position weighted_mean;
};

void set_shape(CoarseMesh &mesh, const ShapeSettings &shape);

/// The settings that give the cells of this mesh, unless it has been edited.
std::optional<ShapeSettings> shape_of(const CoarseMesh &mesh);
} // namespace wgmg::internal
