#include "mesh/import/sample_geometry.h"

#include "base/positions.h"
#include "mesh/curved/curved_cell.h"
#include "mesh/import/surface_faces.h"

#include <gmsh.h>

#include <algorithm>
#include <stdexcept>

namespace wgmg::internal
{
namespace
{
using Edges = std::map<std::pair<Index, Index>, Patch>;

gmsh::vectorpair curved_entities(const int dim)
{
  gmsh::vectorpair curved;
  for (const auto &entity : entities(dim)) {
    std::string type;
    gmsh::model::getType(dim, entity.second, type);
    if (type != "Line" && type != "Plane" && type.rfind("Discrete", 0) != 0 &&
        type.rfind("Partition", 0) != 0)
      curved.push_back(entity);
  }
  return curved;
}

/// Samples each line element of a curve evenly in the curve's parameter.
void sample_curve(const int tag, const GmshNodes &nodes, ElementTypes &types,
                  const unsigned int degree, Edges &edges)
{
  const auto at = [&](const double t) {
    std::vector<double> x;
    gmsh::model::getValue(1, tag, {t}, x);
    return Position{x.at(0), x.at(1), x.at(2)};
  };
  std::vector<std::size_t> tags;
  std::vector<double> x, inner, low, high;
  gmsh::model::mesh::getNodes(tags, x, inner, 1, tag, false, true);
  gmsh::model::getParametrizationBounds(1, tag, low, high);
  std::map<Position, double> parameters;
  for (std::size_t i = 0; i < inner.size(); ++i)
    parameters[{x[3 * i], x[3 * i + 1], x[3 * i + 2]}] = inner[i];

  nodes.for_each_element({1, tag}, types, [&](std::size_t, const auto &, const auto &own) {
    const std::array ends = {nodes.positions[own[0]], nodes.positions[own[1]]};
    const double length = distance(ends[0], ends[1]);

    // Both bounds of a closed curve fit its end, and the shorter way is the element.
    std::array<std::vector<double>, 2> fitting;
    for (const int k : {0, 1}) {
      const auto known = parameters.find(ends[k]);
      for (const double t : known != parameters.end() ? std::vector{known->second}
                                                      : std::vector{low.at(0), high.at(0)})
        if (distance(at(t), ends[k]) < 1e-2 * length)
          fitting[k].push_back(t);
      if (fitting[k].empty()) // as for the copy of a periodic curve
        gmsh::model::getParametrization(1, tag, {ends[k].begin(), ends[k].end()}, fitting[k]);
    }
    double from = fitting[0].at(0), to = fitting[1].at(0);
    for (const double a : fitting[0])
      for (const double b : fitting[1])
        if (std::abs(b - a) < std::abs(to - from))
          std::tie(from, to) = std::pair(a, b);

    // A model's vertices may lie beside its curves, within its tolerance.
    const std::array gaps = {difference(ends[0], at(from)), difference(ends[1], at(to))};
    Patch patch = {{own[0], own[1]}, degree, {}};
    double sag = 0;
    for (unsigned int i = 1; i < degree; ++i) {
      const double s = double(i) / degree;
      patch.points.push_back(
          shifted(shifted(at(from + s * (to - from)), gaps[0], 1 - s), gaps[1], s));
      sag = std::max(sag, distance(cross(difference(patch.points.back(), ends[0]),
                                         difference(ends[1], ends[0])),
                                   {}) /
                              length);
    }
    if (!(sag < 2 * length))
      throw std::runtime_error("a curve lies far from its mesh");
    if (sag > 1e-9 * length)
      edges[std::minmax(own[0], own[1])] = patch;
  });
}

/// Finds nearest points. Gmsh's own search is slow, and coarse on some surfaces, so it only gives
/// the start for Gauss-Newton steps when the last point does not.
class Surface
{
public:
  explicit Surface(const int tag) : tag(tag) {}

  /// The surface passes within `reach` of the point.
  Position project(const Position &point, const double reach)
  {
    if (const std::optional<Position> found = descend(point, reach))
      return *found;
    std::vector<double> nearest;
    gmsh::model::getClosestPoint(2, tag, {point.begin(), point.end()}, nearest, uv);
    const Position given = {nearest.at(0), nearest.at(1), nearest.at(2)};
    if (!(distance(given, point) <= reach))
      throw std::runtime_error("a surface lies far from its mesh");
    gmsh::model::getParametrization(2, tag, nearest, uv); // for a sphere, the search gives none
    const Position found = descend(point, reach).value_or(given);
    return distance(found, point) <= 1.01 * distance(given, point) + 1e-9 * reach ? found : given;
  }

private:
  std::optional<Position> descend(const Position &point, const double reach)
  {
    for (int step = 0; step < 30 && !uv.empty(); ++step) {
      gmsh::model::getValue(2, tag, uv, x);
      gmsh::model::getDerivative(2, tag, uv, slopes);
      const Position here = {x[0], x[1], x[2]}, gap = difference(point, here);
      const Position a = {slopes[0], slopes[1], slopes[2]}, b = {slopes[3], slopes[4], slopes[5]};
      const Position normal = cross(a, b);
      const double du = dot(cross(gap, b), normal) / dot(normal, normal);
      const double dv = dot(cross(a, gap), normal) / dot(normal, normal);
      if (!std::isfinite(du + dv) || distance(gap, {}) > 10 * reach)
        break;
      if (distance(scaled(a, du), scaled(b, -dv)) <=
          1e-11 * reach + 1e-15 * distance(point, {}) + (step < 8 ? 0 : 1e-6 * distance(gap, {})))
        return distance(gap, {}) <= reach ? std::optional(here) : std::nullopt;
      uv = {uv[0] + du, uv[1] + dv};
    }
    uv.clear();
    return std::nullopt;
  }

  int tag;
  std::vector<double> uv, x, slopes;
};

/// The patch of a face on a surface, if it is curved. Adds those of its edges that are new.
std::optional<Patch> sample_face(const std::vector<Index> &corners, Surface &surface, Edges &edges,
                                 const std::vector<Position> &nodes, const unsigned int degree)
{
  CurvedCell face({corners.size() == 3 ? CellKind::simplex : CellKind::hypercube, 2},
                  corners.data(), nodes);
  const double size = std::max({distance(face.corners[0], face.corners[1]),
                                distance(face.corners[1], face.corners[2]),
                                distance(face.corners[2], face.corners[0])});
  const auto project = [&](const Entity &entity, const std::vector<Index> &own) {
    Patch patch = {own, degree, {}};
    double largest = 0;
    for (const Position &point : inner_lattice(entity.shape, degree)) {
      const Position xi = entity.place(face.reference, point);
      const Position near = shifted(face.straight(xi), face.displacement(xi));
      patch.points.push_back(surface.project(near, size / 2));
      largest = std::max(largest, distance(near, patch.points.back()));
    }
    return largest > 1e-11 * size + 1e-14 * distance(face.corners[0], {}) ? patch
                                                                          : Patch{own, 1, {}};
  };
  for (const Entity &entity : entities_of(face.reference))
    if (entity.shape.dim == 1) {
      const std::vector<Index> ends = {corners[entity.corners[0]], corners[entity.corners[1]]};
      const auto [edge, is_new] = edges.try_emplace(std::minmax(ends[0], ends[1]));
      if (is_new)
        edge->second = project(entity, ends);
      if (const Entity own = face.find(edge->second.corners).value(); edge->second.degree > 1)
        face.displacements.emplace_back(own, face.fit(own, edge->second));
    }
  const Patch patch = project(entities_of(face.reference).back(), corners);
  return patch.degree > 1 || !face.displacements.empty() ? std::optional(patch) : std::nullopt;
}
} // namespace

bool has_curved_entities(const int dim)
{
  return !curved_entities(1).empty() || (dim == 3 && !curved_entities(2).empty());
}

void sample_geometry(GmshModel &model, ElementTypes &types)
{
  const GmshNodes nodes;
  std::vector<SurfaceFace> faces;
  const gmsh::vectorpair curved = curved_entities(2);
  for (const auto &surface : model.dim == 3 ? entities(2) : gmsh::vectorpair())
    nodes.for_each_element(surface, types, [&](std::size_t, const auto &type, const auto &own) {
      faces.push_back({surface.second, std::count(curved.begin(), curved.end(), surface) > 0,
                       type.shape == ElementShape::triangle
                           ? std::vector{own[0], own[1], own[2]}
                           : std::vector{own[0], own[1], own[3], own[2]}});
    });
  peel_flat_tetrahedra(model, faces);
  faces.erase(std::remove_if(faces.begin(), faces.end(),
                             [](const SurfaceFace &face) { return !face.is_curved; }),
              faces.end());

  // Large faces need a high degree, and being few can afford it.
  const std::size_t n = faces.size();
  const unsigned int degree = n < 100 ? 10 : n < 1000 ? 8 : n < 5000 ? 6 : 4;
  Edges edges;
  for (const auto &curve : curved_entities(1))
    sample_curve(curve.second, nodes, types, degree, edges);
  std::map<int, Surface> surfaces;
  std::vector<Patch> &patches = model.patches = {};
  for (const auto &[tag, is_curved, corners] : faces)
    if (const std::optional<Patch> patch = sample_face(
            corners, surfaces.try_emplace(tag, tag).first->second, edges, nodes.positions, degree))
      patches.push_back(*patch);
  for (const auto &[ends, edge] : edges)
    if (edge.degree > 1)
      patches.push_back(edge);
}
} // namespace wgmg::internal
