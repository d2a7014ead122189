#include "mesh/sides.h"

#include "mesh/bounding_box.h"
#include "mesh/topology.h"

#include <utility>

namespace wgmg::internal
{
namespace
{
/// The sides of a triangle, a tetrahedron, a quadrilateral and a hexahedron.
constexpr std::array<std::array<std::array<std::uint8_t, 4>, 6>, 4> local_sides = {
    {{{{1, 2}, {2, 0}, {0, 1}}},
     {{{1, 2, 3}, {0, 3, 2}, {0, 1, 3}, {0, 2, 1}}},
     {{{2, 0}, {1, 3}, {0, 1}, {3, 2}}},
     {{{0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 2, 3, 1}, {4, 5, 7, 6}}}}};

/// Summing offsets keeps a coordinate that all vertices share exact.
template <typename Numbers>
Position mean_of(const CoarseMesh &mesh, const Numbers &vertices)
{
  const Position &first = mesh.vertices[vertices[0]];
  Position sum = {};
  for (const Index vertex : vertices)
    sum = shifted(sum, difference(mesh.vertices[vertex], first));
  return shifted(first, sum, 1.0 / vertices.size());
}
} // namespace

Sides::Sides(const CoarseMesh &mesh)
    : mesh(mesh), per_cell(mesh.kind == CellKind::simplex     ? mesh.dim + 1
                           : mesh.kind == CellKind::hypercube ? 2 * mesh.dim
                                                              : 0)
{
}

Index Sides::cell(const Index side) const
{
  const std::vector<Index> &firsts = mesh.first_sides;
  return per_cell > 0 ? side / per_cell
                      : std::upper_bound(firsts.begin(), firsts.end(), side) - firsts.begin() - 1;
}

Indices Sides::corners(const Index cell) const
{
  if (per_cell > 0)
    return {&mesh.cells[std::size_t(cell) * mesh.vertices_per_cell()], mesh.vertices_per_cell()};
  const Index start = mesh.side_starts[first(cell)];
  return {&mesh.cells[start], mesh.side_starts[first(cell + 1)] - start};
}

SideVertices Sides::vertices(const Index side) const
{
  if (per_cell == 0)
    return {&mesh.cells[mesh.side_starts[side]],
            mesh.side_starts[side + 1] - mesh.side_starts[side]};
  const Indices all = corners(side / per_cell);
  SideVertices face = side_of_reference_cell(mesh.kind, mesh.dim, side % per_cell);
  for (Index &vertex : face.implied)
    vertex = all[vertex];
  return face;
}

SideVertices side_of_reference_cell(const CellKind kind, const int dim, const unsigned int side)
{
  const bool is_simplex = kind == CellKind::simplex;
  const auto &local = local_sides[dim - (is_simplex ? 2 : 0)][side];
  return {nullptr, Index(is_simplex ? dim : 2 * dim - 2), {local[0], local[1], local[2], local[3]}};
}

Position Sides::centre(const Index side) const
{
  return mean_of(mesh, vertices(side));
}

Position cell_centre(const CoarseMesh &mesh, const Index cell)
{
  return mean_of(mesh, Sides(mesh).corners(cell));
}

Position outward_normal(const CoarseMesh &mesh, const Index side)
{
  const Sides sides(mesh);
  const SideVertices loop = sides.vertices(side);
  const auto edge = [&](const Index to) {
    return difference(mesh.vertices[loop[to]], mesh.vertices[loop[0]]);
  };
  Position normal = mesh.dim == 2 ? cross(edge(1), {0, 0, 1}) : Position{};
  for (Index k = 2; k < loop.size(); ++k)
    normal = shifted(normal, cross(edge(k - 1), edge(k)));
  const bool is_turned =
      mesh.kind == CellKind::simplex &&
      dot(normal, difference(sides.centre(side), cell_centre(mesh, sides.cell(side)))) < 0;
  return scaled(normal, (is_turned ? -1 : 1) / distance(normal, {}));
}

void list_face(CoarseMesh &mesh, const Indices vertices, const unsigned int id, const bool is_inner)
{
  std::vector<Index> &faces = is_inner ? mesh.inner_faces : mesh.boundary_faces;
  std::vector<unsigned int> &ids = is_inner ? mesh.inner_ids : mesh.boundary_ids;
  faces.insert(faces.end(), vertices.begin(), vertices.end());
  ids.push_back(id);
  if (mesh.kind == CellKind::polytope) {
    std::vector<Index> &starts = is_inner ? mesh.inner_starts : mesh.boundary_starts;
    starts.resize(ids.size() + 1);
    starts.back() = Index(faces.size());
  }
}

void inherit_from(CoarseMesh &mesh, const std::vector<Index> &parents)
{
  const auto select = [&](auto &values, const std::size_t n) {
    const auto old = std::exchange(values, {});
    for (const Index parent : parents)
      std::copy_n(&old[parent * n], n, std::back_inserter(values));
  };
  select(mesh.material_ids, 1);
  for (ElementData &data : mesh.element_data)
    select(data.values, data.n_components);
}

std::vector<PhysicalGroup> sides_of_box(const int dim)
{
  std::vector<PhysicalGroup> sides;
  for (const std::string name : {"left", "right", "front", "back", "bottom", "top"})
    if (const auto id = unsigned(sides.size()); dim == 3 || (name != "front" && name != "back"))
      sides.push_back({name, id, {id}});
  return sides;
}

double gap_to_curves(const CoarseMesh &mesh)
{
  double longest = 0;
  for (const auto &[side, id] : topology_of(mesh).boundary) {
    const Position widths = Box().extend(mesh.vertices, Sides(mesh).vertices(side)).widths();
    const auto [least, most] = std::minmax_element(widths.begin(), widths.begin() + mesh.dim);
    longest = std::max(longest, *least > 1e-9 * *most ? *most : 0);
  }
  return 0.2 * longest;
}
} // namespace wgmg::internal
