#include "mesh/curved/geometry.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "mesh/curved/curved_mesh.h"
#include "mesh/point_tree.h"
#include "mesh/topology.h"

namespace wgmg::internal
{
namespace
{
/// Of reference coordinates, generous enough for the rounding of map coordinates.
constexpr double tolerance = 1e-6;

using BoxTree =
    boost::geometry::index::rtree<std::pair<TreeBox, Index>, boost::geometry::index::linear<8>>;

TreeBox box_around(const CurvedCell &cell)
{
  const double margin = 10 * tolerance * distance(cell.corners[0], cell.corners[1]);
  TreeBox box = around(cell.corners[0], margin);
  for (unsigned int v = 1; v < cell.reference.n_vertices(); ++v)
    boost::geometry::expand(box, around(cell.corners[v], margin));
  return box;
}

bool is_corner(const CurvedCell &cell, const Position &point)
{
  return std::any_of(cell.corners.begin(), cell.corners.begin() + cell.reference.n_vertices(),
                     [&](const Position &corner) {
                       return distance(corner, point) <
                              1e-3 * distance(cell.corners[0], cell.corners[1]);
                     });
}
} // namespace

struct Geometry::Tree : BoxTree
{
  using BoxTree::BoxTree;
};

Geometry::Geometry(const CoarseMesh &mesh, std::vector<Patch> patches)
{
  CurvedMesh curved(mesh, std::move(patches));
  flattened = untangle(curved);
  std::vector<BoxTree::value_type> boxes;
  for (auto &[number, cell] : curved.cells) {
    boxes.emplace_back(box_around(cell), Index(cells.size()));
    cells.push_back(std::move(cell));
  }
  tree = std::make_unique<Tree>(boxes);
}

Geometry::~Geometry() = default;

const CurvedCell *Geometry::locate(const Position &point) const
{
  thread_local std::vector<BoxTree::value_type> near;
  near.clear();
  tree->query(boost::geometry::index::intersects(tree_point(point)), std::back_inserter(near));
  const CurvedCell *best = nullptr;
  double deepest = -tolerance;
  for (const auto &[box, number] : near) {
    const CurvedCell &cell = cells[number];
    const double depth = depth_in(cell.reference, cell.pull_back(point));
    if (std::min(depth, deepest) > 1e-3)
      throw InputError("the straight cells overlap at " + to_text(point, cell.reference.dim) +
                       ", where two curved boundaries come close.\nMesh them more finely.");
    if (depth > deepest) {
      deepest = depth;
      best = &cell;
    }
  }
  return best;
}

Position Geometry::displacement(const Position &point) const
{
  const CurvedCell *cell = locate(point);
  if (cell == nullptr ||
      std::count(cell->corners.begin(), cell->corners.begin() + cell->reference.n_vertices(),
                 point) > 0)
    return {};
  Position xi = cell->pull_back(point);
  for (double &coordinate : xi)
    coordinate = std::clamp(coordinate, 0.0, 1.0);
  const double sum = xi[0] + xi[1] + xi[2];
  return cell->displacement(cell->reference.is_simplex() && sum > 1 ? scaled(xi, 1 / sum) : xi);
}

bool Geometry::fits(const CoarseMesh &mesh) const
{
  // Cutting along a wall may add a few vertices.
  long votes = 0;
  for (const Position &vertex : mesh.vertices)
    if (const CurvedCell *cell = locate(vertex))
      votes += is_corner(*cell, vertex) ? 1 : -4;
  return votes > 0;
}

double depth_in(const ReferenceCell &cell, const Position &xi)
{
  double depth = cell.is_simplex() ? cell.hat(0, xi) : 1;
  for (int d = 0; d < cell.dim; ++d)
    depth = std::min({depth, xi[d], 1 - xi[d]});
  return depth;
}

std::shared_ptr<const Geometry> geometry_of(const CoarseMesh &mesh)
{
  if (!mesh.round)
    return mesh.geometry;
  if (mesh.dim != 2)
    throw InputError("only a mesh in 2D can be kept round.");
  const std::vector<Position> lattice = inner_lattice({mesh.kind, 1}, max_bubble_degree);
  std::vector<Patch> arcs;
  for (const auto &[side, id] : topology_of(mesh).boundary) {
    const SideVertices ends = Sides(mesh).vertices(side);
    Patch &arc = arcs.emplace_back(Patch{{ends[0], ends[1]}, max_bubble_degree, {}});
    const Position &a = mesh.vertices[ends[0]], &b = mesh.vertices[ends[1]];
    for (const Position &t : lattice) {
      const double angle = std::atan2(a[1], a[0]) + t[0] * std::atan2(cross(a, b)[2], dot(a, b));
      arc.points.push_back({std::cos(angle), std::sin(angle), 0});
    }
  }
  return std::make_shared<Geometry>(mesh, std::move(arcs));
}

void settle_geometry(CoarseMesh &mesh)
{
  mesh.geometry = geometry_of(mesh);
  mesh.round = false;
}
} // namespace wgmg::internal
