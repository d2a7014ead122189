#pragma once

#include <wgmg/mesh/coarse_mesh.h>

#include <algorithm>
#include <utility>

namespace wgmg::internal
{
/// Finds the boundary id of a face of the coarse mesh from its `n` vertices, in any order.
template <std::size_t n>
class BoundaryIds
{
public:
  using Face = std::array<Index, n>;

  explicit BoundaryIds(const CoarseMesh &mesh)
      : is_listed(mesh.vertices.size(), false), faces(mesh.boundary_ids.size())
  {
    for (std::size_t f = 0; f < faces.size(); ++f) {
      auto &[face, id] = faces[f];
      std::copy_n(&mesh.boundary_faces[f * n], n, face.begin());
      std::sort(face.begin(), face.end());
      id = mesh.boundary_ids[f];
      for (const Index vertex : face)
        is_listed[vertex] = true;
    }
    std::sort(faces.begin(), faces.end());
  }

  /// 0 for a face that the mesh does not list.
  unsigned int operator()(Face face) const
  {
    for (const Index vertex : face)
      if (!is_listed[vertex])
        return 0;
    std::sort(face.begin(), face.end());
    const auto found = std::lower_bound(faces.begin(), faces.end(), std::make_pair(face, 0U));
    return found != faces.end() && found->first == face ? found->second : 0;
  }

private:
  std::vector<bool> is_listed;
  std::vector<std::pair<Face, unsigned int>> faces;
};
} // namespace wgmg::internal
