#include "base/positions.h"
#include "mesh/curved/curved_mesh.h"
#include "mesh/topology.h"

#include <set>
#include <utility>

namespace wgmg::internal
{
namespace
{
using Edge = std::pair<Index, Index>;

/// A cell's quality at a point is its Jacobian determinant over that of the straight cell.
class Untangler
{
public:
  explicit Untangler(CurvedMesh &curved) : curved(curved), reference(curved.reference)
  {
    for (unsigned int v = 0; v < reference.n_vertices(); ++v)
      samples.push_back(reference.vertex(v));
    for (const Entity &entity : entities_of(reference)) {
      if (entity.shape.dim == 1)
        edges.push_back(entity);
      for (const Position &point : inner_lattice(entity.shape, reference.dim == 2 ? 4 : 3))
        samples.push_back(entity.place(reference, point));
    }
    for (const auto &[number, cell] : curved.cells)
      if (least_quality(cell) < good)
        suspects.insert(number);
  }

  void bend_inner_edges()
  {
    if (suspects.empty())
      return;
    find_fixed_edges();
    for (int sweep = 0; sweep < 100; ++sweep) {
      bool has_moved = false;
      for (const Index number : std::set(suspects))
        for (const Position &xi : samples)
          has_moved = improve(curved.cells.at(number), xi) || has_moved;
      if (!has_moved)
        return;
      for (const auto &[number, cell] : curved.cells)
        if (std::any_of(cell.displacements.begin(), cell.displacements.end(),
                        [&](const auto &own) { return moved.count(own.second.get()) > 0; }))
          suspects.insert(number);
    }
  }

  std::vector<Position> flatten()
  {
    // Two sides on one smooth boundary give a quality of zero between them. Only the children of
    // tetrahedra turn over there.
    const double least = reference.is_simplex() && reference.dim == 3 ? 0.02 : -1e-4;
    std::set<Index> flattened;
    for (bool has_moved = !suspects.empty(); std::exchange(has_moved, false);)
      for (auto &[number, cell] : curved.cells)
        if (least_quality(cell) < least) {
          for (const auto &own : cell.displacements)
            for (Position &coefficient : own.second->coefficients)
              coefficient = scaled(coefficient, 0.8);
          flattened.insert(number);
          has_moved = true;
        }
    std::vector<Position> centres;
    centres.reserve(flattened.size());
    for (const Index number : flattened)
      centres.push_back(cell_centre(curved.mesh, number));
    return centres;
  }

private:
  static constexpr double good = 0.2, step = 1e-7;

  static Position stepped(Position xi, const int axis)
  {
    xi[axis] += step;
    return xi;
  }

  Columns jacobian(const CurvedCell &cell, const Position &xi) const
  {
    Columns columns = cell.straight_jacobian(xi);
    const Position here = cell.displacement(xi);
    for (int d = 0; d < reference.dim; ++d)
      columns[d] =
          shifted(columns[d], difference(cell.displacement(stepped(xi, d)), here), 1 / step);
    return columns;
  }

  double least_quality(const CurvedCell &cell) const
  {
    double least = 1;
    for (const Position &xi : samples)
      least = std::min(least,
                       determinant(jacobian(cell, xi)) / determinant(cell.straight_jacobian(xi)));
    return least;
  }

  /// Those on the boundary, between materials, on tagged faces and on patches.
  void find_fixed_edges()
  {
    const CoarseMesh &mesh = curved.mesh;
    const Sides sides(mesh);
    const Topology &topology = topology_of(mesh);
    const auto fix = [&](const Index side) {
      for (const Index a : sides.vertices(side))
        for (const Index b : sides.vertices(side))
          fixed.insert({a, b});
    };
    for (Index side = 0; side < sides.size(); ++side)
      if (const Index other = topology.across[side];
          other == invalid_index ||
          mesh.material_ids[sides.cell(side)] != mesh.material_ids[sides.cell(other)])
        fix(side);
    for (const auto &[side, id] : topology.inner)
      fix(side);
    for (const auto &[number, cell] : curved.cells)
      for (const auto &[entity, displacement] : cell.displacements)
        for (unsigned int a = 0; a < entity.shape.n_vertices(); ++a)
          for (unsigned int b = 0; b < entity.shape.n_vertices(); ++b)
            fixed.insert({cell.vertices[entity.corners[a]], cell.vertices[entity.corners[b]]});
  }

  /// The least change of the cell's free edges that lifts its quality at a point, to first order.
  bool improve(const CurvedCell &cell, const Position &xi)
  {
    const Columns columns = jacobian(cell, xi), normals = cofactors(columns);
    const double straight = determinant(cell.straight_jacobian(xi));
    const double quality = determinant(columns) / straight;
    if (quality >= good)
      return false;

    std::vector<std::pair<Edge, Position>> slopes;
    std::vector<double> here, there;
    double square = 0, longest = 0;
    for (const Entity &edge : edges)
      if (const Edge ends =
              std::minmax(cell.vertices[edge.corners[0]], cell.vertices[edge.corners[1]]);
          fixed.count(ends) == 0) {
        Position slope = {};
        evaluate_bubbles(reference, edge, 2, xi, here);
        for (int d = 0; d < reference.dim; ++d) {
          evaluate_bubbles(reference, edge, 2, stepped(xi, d), there);
          slope = shifted(slope, normals[d], (there[0] - here[0]) / step / straight);
        }
        slopes.emplace_back(ends, slope);
        square += dot(slope, slope);
        longest = std::max(longest,
                           distance(cell.corners[edge.corners[0]], cell.corners[edge.corners[1]]));
      }
    const double gain = 1.5 * good - quality;
    if (!(gain < 2 * longest * std::sqrt(square)))
      return false;
    for (const auto &[ends, slope] : slopes) {
      std::shared_ptr<Displacement> &displacement = bent[ends];
      if (!displacement) {
        displacement = std::make_shared<Displacement>(Displacement{2, {Position{}}});
        curved.share({ends.first, ends.second}, displacement);
        moved.insert(displacement.get());
      }
      displacement->coefficients[0] = shifted(displacement->coefficients[0], slope, gain / square);
    }
    return true;
  }

  CurvedMesh &curved;
  const ReferenceCell reference;
  std::vector<Position> samples;
  std::vector<Entity> edges;
  std::set<Index> suspects;
  std::set<Edge> fixed;
  std::map<Edge, std::shared_ptr<Displacement>> bent;
  std::set<const Displacement *> moved;
};
} // namespace

std::vector<Position> untangle(CurvedMesh &curved)
{
  Untangler untangler(curved);
  untangler.bend_inner_edges();
  return untangler.flatten();
}
} // namespace wgmg::internal
