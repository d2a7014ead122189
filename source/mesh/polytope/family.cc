#include "mesh/polytope/family.h"

#include "mesh/bounding_box.h"
#include "mesh/topology.h"

namespace wgmg::internal
{
namespace
{
/// Uneven weights keep the moves of several vertices from cancelling.
Position weighted_mean_of(const std::vector<Position> &vertices)
{
  Position sum = {};
  for (std::size_t v = 0; v < vertices.size(); ++v)
    sum = shifted(sum, vertices[v], double(1 + v * v % 101) / (50 * double(vertices.size())));
  return sum;
}
} // namespace

void set_shape(CoarseMesh &mesh, const ShapeSettings &shape)
{
  mesh.family = std::make_shared<MeshFamily>(
      MeshFamily{shape, fingerprint(mesh), weighted_mean_of(mesh.vertices)});
}

std::optional<ShapeSettings> shape_of(const CoarseMesh &mesh)
{
  if (!mesh.family || mesh.family->fingerprint != fingerprint(mesh) ||
      *std::max_element(mesh.material_ids.begin(), mesh.material_ids.end()) != 0)
    return std::nullopt;
  const Box box = bounding_box(mesh.vertices);
  if (distance(weighted_mean_of(mesh.vertices), mesh.family->weighted_mean) >
      1e-13 * (distance(box.lower, {}) + distance(box.upper, {})))
    return std::nullopt;
  return mesh.family->shape;
}
} // namespace wgmg::internal
