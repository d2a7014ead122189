#pragma once

#include <wgmg/mesh/coarse_mesh.h>

namespace wgmg::internal
{
/// The tagged faces inside a coarse mesh of simplices or hypercubes. A Triangulation keeps no ids
/// on inner faces, so the faces of a refined mesh find theirs here, by position.
class InnerFaces
{
public:
  explicit InnerFaces(const CoarseMesh &mesh);

  /// For the centres of some faces of the straight mesh, the id of the coarse face that holds each,
  /// or zero.
  std::vector<unsigned int> ids_at(const std::vector<Position> &centres) const;

private:
  int dim;
  /// In lexicographic order. A triangle or an edge counts as a quadrilateral that has collapsed.
  std::vector<std::array<Position, 4>> corners;
  std::vector<unsigned int> ids;
};
} // namespace wgmg::internal
