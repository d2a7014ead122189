#include "app/mesh_parts.h"

#include "base/messages.h"
#include "base/positions.h"
#include "fe/quadrature.h"
#include "mesh/bounding_box.h"
#include "mesh/curved/geometry.h"
#include "mesh/polytope/side_loops.h"

#include <map>
#include <sstream>

namespace wgmg::internal
{
namespace
{
struct Extent
{
  void add(const double weight, const Position &moment)
  {
    size += weight;
    moments = shifted(moments, moment);
  }

  double size = 0;
  Position moments = {};
};

using ExtentsById = std::map<unsigned int, Extent>;

/// Adds a face or the whole of a cell, in its true shape.
void add_entity(const CurvedCell &cell, const Entity &entity, const Quadrature &rule, Extent &sum)
{
  const auto at = [&](const Position &point) {
    const Position xi = entity.place(cell.reference, point);
    return shifted(difference(cell.straight(xi), cell.corners[0]), cell.displacement(xi));
  };
  constexpr double step = 1e-3;
  for (std::size_t q = 0; q < rule.size(); ++q) {
    Columns tangents = {{{}, {0, 0, 1}, {}}};
    for (int d = 0; d < entity.shape.dim; ++d) {
      Position ahead = rule.points[q], behind = ahead;
      ahead[d] += step;
      behind[d] -= step;
      tangents[d] = scaled(difference(at(ahead), at(behind)), 0.5 / step);
    }
    const double weight = rule.weights[q] * entity.shape.volume() *
                          (entity.shape.dim == 3 ? std::abs(determinant(tangents))
                                                 : distance(cross(tangents[0], tangents[1]), {}));
    sum.add(weight, scaled(shifted(at(rule.points[q]), cell.corners[0]), weight));
  }
}

std::pair<ExtentsById, ExtentsById> measure_polytopes(const CoarseMesh &mesh)
{
  ExtentsById regions, boundaries;
  for (Index c = 0; c < mesh.n_cells(); ++c) {
    const Inertia cell = inertia_of(mesh, c);
    regions[mesh.material_ids[c]].add(cell.volume(), scaled(cell.centroid(), cell.volume()));
  }
  const Topology &topology = topology_of(mesh);
  for (const Topology::Labels *labels : {&topology.boundary, &topology.inner})
    for (const auto &[side, id] : *labels) {
      const Indices loop = side_loop(mesh, side);
      const Position normal = outward_normal(mesh, side);
      for (Index k = mesh.dim - 1; k < loop.size(); ++k) {
        const std::array<Index, 3> corners = {loop[k - 1], loop[k], loop[0]};
        const Indices piece = {corners.data(), Index(mesh.dim)};
        const double size = dot(loop_area(mesh.vertices, piece), normal);
        boundaries[id].add(size, scaled(loop_mean(mesh.vertices, piece), size));
      }
    }
  return {regions, boundaries};
}

std::pair<ExtentsById, ExtentsById> measure(const CoarseMesh &mesh)
{
  if (mesh.kind == CellKind::polytope)
    return measure_polytopes(mesh);
  const ReferenceCell reference = {mesh.kind, mesh.dim};
  const std::shared_ptr<const Geometry> geometry = geometry_of(mesh);
  const std::vector<Entity> entities = entities_of(reference);
  const std::array<Quadrature, 4> rules = {
      Quadrature(reference, 1), Quadrature(reference.face(), 1), Quadrature(reference, 5),
      Quadrature(reference.face(), 5)};
  const Sides sides(mesh);
  const auto curved_cell = [&](const Index c) {
    CurvedCell cell(reference, sides.corners(c).begin(), mesh.vertices);
    if (const CurvedCell *curved = geometry ? geometry->locate(cell_centre(mesh, c)) : nullptr;
        curved != nullptr && curved->corners == cell.corners)
      cell.displacements = curved->displacements;
    return cell;
  };
  ExtentsById regions, boundaries;
  for (Index c = 0; c < mesh.n_cells(); ++c) {
    const CurvedCell cell = curved_cell(c);
    add_entity(cell, entities.back(), rules[cell.displacements.empty() ? 0 : 2],
               regions[mesh.material_ids[c]]);
  }
  const Topology &topology = topology_of(mesh);
  for (const Topology::Labels *labels : {&topology.boundary, &topology.inner})
    for (const auto &[side, id] : *labels) {
      const CurvedCell cell = curved_cell(sides.cell(side));
      Entity face = {reference.face()};
      for (unsigned int v = 0; v < face.shape.n_vertices(); ++v)
        face.corners[v] = reference.face_vertex(side % reference.n_faces(), v);
      add_entity(cell, face, rules[cell.displacements.empty() ? 1 : 3], boundaries[id]);
    }
  return {regions, boundaries};
}
} // namespace

std::string describe_parts(const CoarseMesh &mesh)
{
  const auto [lower, upper] = bounding_box(mesh);
  std::ostringstream text;
  text.precision(4);
  text << "The bounding box reaches from " << to_text(lower, mesh.dim) << " to "
       << to_text(upper, mesh.dim) << ".";

  const auto list = [&, width = distance(lower, upper)](const char *kind, const int dim,
                                                        const std::vector<PhysicalGroup> &groups,
                                                        ExtentsById &extents) {
    for (const PhysicalGroup &group : groups) {
      Extent sum;
      for (const auto *ids : {&group.ids, &group.inner_ids})
        for (const unsigned int id : *ids)
          sum.add(extents[id].size, extents[id].moments);
      text << "\n  " << kind << group.number << (group.name.empty() ? "" : " " + group.name) << ": "
           << std::array{"length ", "area ", "volume "}[dim - 1] << sum.size;
      for (int d = 0; d < mesh.dim && sum.size > 0; ++d)
        text << (d == 0 ? ", centre (" : ", ")
             << (std::abs(sum.moments[d]) < 1e-4 * width * sum.size ? 0 : sum.moments[d] / sum.size)
             << (d + 1 == mesh.dim ? ")" : "");
    }
  };
  auto [regions, boundaries] = measure(mesh);
  list("region ", mesh.dim, mesh.regions, regions);
  list("boundary ", mesh.dim - 1, mesh.boundaries, boundaries);
  return text.str();
}
} // namespace wgmg::internal
