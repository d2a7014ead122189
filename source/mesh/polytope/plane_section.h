#pragma once

#include "mesh/polytope/face_mesh.h"

#include <optional>

namespace wgmg::internal
{
struct CuttingPlane
{
  /// Zero within the tolerance.
  double height(const Position &x) const
  {
    const double value = dot(difference(x, point), normal);
    return std::abs(value) > tolerance ? value : 0;
  }

  Position point, normal;
  double tolerance;
};

/// How a plane meets a cell. The points where it crosses edges are numbered on from the vertices of
/// the mesh.
struct PlaneSection
{
  struct Crossing
  {
    Index a, b;
    double share; ///< of the way from a to b
    Position point;
  };

  std::vector<Crossing> crossings;
  std::vector<std::array<Index, 3>> chords; ///< a polygon, and the points between which it is cut
  std::vector<Index> above;                 ///< the polygons that lie above the plane as a whole
  VertexLoop rim;                           ///< in 3D; anticlockwise as seen from above
};

/// Nothing, unless the plane cuts the cell in two along one simple loop, or in 2D one segment.
std::optional<PlaneSection> section_of(FaceMesh &mesh, Index cell, const CuttingPlane &plane);
} // namespace wgmg::internal
