#include "mesh/import/mesh_from_model.h"

#include "base/messages.h"
#include "mesh/bounding_box.h"
#include "mesh/topology.h"

#include <utility>

namespace wgmg::internal
{
namespace
{
/// Gives ids to the sets of groups of one dimension as they are met.
class IdTable
{
public:
  IdTable(const GmshModel &model, const int dim) : model(model), ids(2 * model.group_sets.size())
  {
    for (const auto &[group, name] : model.names)
      if (group.first == dim)
        by_number[group.second] = {name, group.second, {}};
  }

  unsigned int id(const Index set, const bool is_inner = false)
  {
    unsigned int &id = ids[2 * set + (is_inner ? 1 : 0)];
    if (set != 0 && id == 0) {
      id = is_inner ? ++last_inner_id : ++last_id;
      for (const long number : model.group_sets[set])
        (is_inner ? by_number.at(number).inner_ids : by_number.at(number).ids).push_back(id);
    }
    return id;
  }

  void list_groups(std::vector<PhysicalGroup> &groups) const
  {
    for (const auto &entry : by_number)
      groups.push_back(entry.second);
  }

private:
  const GmshModel &model;
  std::vector<unsigned int> ids;
  unsigned int last_id = 0, last_inner_id = sealed_boundary_id;
  std::map<long, PhysicalGroup> by_number;
};

void add_points_and_data(const GmshModel &model, CoarseMesh &mesh)
{
  for (const GmshElement &point : model.points)
    for (const long number : model.group_sets[point.groups]) {
      const std::string &name = model.names.at({0, number});
      mesh.points.emplace_back(name.empty() ? std::to_string(number) : name,
                               model.nodes[point.corners[0]]);
    }
  for (const auto &[name, view] : model.views) {
    ElementData &data = mesh.element_data.emplace_back(ElementData{name, view.first, {}});
    const std::vector<double> none(data.n_components, std::nan(""));
    for (const GmshElement &cell : model.cells) {
      const auto found = view.second.find(cell.tag);
      const std::vector<double> &values = found != view.second.end() ? found->second : none;
      data.values.insert(data.values.end(), values.begin(), values.end());
    }
  }
}

/// Moves the nodes that cells use into the mesh, in their order, and returns their numbers there.
std::vector<Index> take_vertices(GmshModel &model, CoarseMesh &mesh)
{
  std::vector<Index> vertex(model.nodes.size(), invalid_index);
  for (const GmshElement &cell : model.cells)
    for (const Index node : model.vertices(cell))
      vertex[node] = 0;
  for (std::size_t node = 0; node < vertex.size(); ++node)
    if (vertex[node] != invalid_index) {
      vertex[node] = mesh.vertices.size();
      mesh.vertices.push_back(model.nodes[node]);
    }
  for (Patch &patch : std::exchange(model.patches, {})) {
    for (Index &corner : patch.corners)
      corner = vertex[corner];
    if (!contains(patch.corners, invalid_index))
      model.patches.push_back(std::move(patch));
  }
  return vertex;
}

void add_cells(const GmshModel &model, const std::vector<Index> &vertex, CoarseMesh &mesh)
{
  IdTable regions(model, model.dim);
  if (mesh.kind == CellKind::polytope)
    mesh.side_starts = mesh.first_sides = {0};
  for (const GmshElement &cell : model.cells) {
    mesh.material_ids.push_back(regions.id(cell.groups));
    if (mesh.kind == CellKind::polytope) {
      const Lists sides = model.sides(cell);
      if (int(sides.size()) <= model.dim)
        model.refuse(model.describe(cell) + " has only " + std::to_string(sides.size()) +
                     " faces, which enclose nothing.\nList all its faces, or remove it.");
      for (Index side = 0; side < sides.size(); ++side) {
        for (const Index node : sides[side])
          mesh.cells.push_back(vertex[node]);
        mesh.side_starts.push_back(mesh.cells.size());
      }
      mesh.first_sides.push_back(mesh.side_starts.size() - 1);
      continue;
    }
    const auto corners = mesh.kind == CellKind::simplex ? cell.corners : cell.lexicographic();
    for (unsigned int i = 0; i < mesh.vertices_per_cell(); ++i)
      mesh.cells.push_back(vertex[corners[i]]);
  }
  regions.list_groups(mesh.regions);
}

void list_tagged_faces(const GmshModel &model, const std::vector<Index> &vertex, CoarseMesh &mesh)
{
  std::vector<Index> corners;
  for (Index f = 0; f < model.faces.size(); ++f) {
    corners.clear();
    for (const Index node : model.vertices(model.faces[f]))
      if (!contains(corners, vertex[node]))
        corners.push_back(vertex[node]);
    if (!contains(corners, invalid_index) &&
        (mesh.kind == CellKind::polytope || corners.size() == mesh.vertices_per_face()))
      list_face(mesh, {corners.data(), Index(corners.size())}, f + 1, false);
  }
}

/// The faces on the bounding box get the names of its sides, and the others `rest`, number 6.
void name_sides_of_box(CoarseMesh &mesh)
{
  constexpr unsigned int rest = 6;
  const Box whole = bounding_box(mesh.vertices);
  std::array<bool, rest + 1> is_met = {};
  relabel_boundary(mesh, [&](const Index side, unsigned int /*id*/) {
    const Box box = Box().extend(mesh.vertices, Sides(mesh).vertices(side));
    unsigned int id = rest;
    for (int d = 0; d < mesh.dim; ++d)
      for (const int end : {0, 1})
        if ((end == 0 ? box.upper[d] - whole.lower[d] : whole.upper[d] - box.lower[d]) <=
                1e-7 * whole.widths()[d] &&
            std::abs(outward_normal(mesh, side)[d]) > 0.9)
          id = 2 * d + end;
    is_met[id] = true;
    return id;
  });
  std::vector<PhysicalGroup> groups = sides_of_box(mesh.dim);
  groups.push_back({"rest", rest, {rest}});
  std::copy_if(groups.begin(), groups.end(), std::back_inserter(mesh.boundaries),
               [&](const PhysicalGroup &group) { return is_met[group.number]; });
}
} // namespace

CoarseMesh mesh_from_model(GmshModel &model, const CellKind kind)
{
  CoarseMesh mesh;
  mesh.dim = model.dim;
  mesh.kind = kind;
  const std::vector<Index> vertex = take_vertices(model, mesh);
  add_cells(model, vertex, mesh);
  add_points_and_data(model, mesh);
  list_tagged_faces(model, vertex, mesh);
  return mesh;
}

void name_faces(GmshModel &model, CoarseMesh &mesh)
{
  // Ids are given in the order of the faces' sorted vertices.
  Topology topology = topology_of(mesh);
  std::vector<std::tuple<std::vector<Index>, unsigned int *, bool>> sorted;
  for (Topology::Labels *labels : {&topology.boundary, &topology.inner})
    for (auto &[side, id] : *labels)
      if (const SideVertices face = Sides(mesh).vertices(side); id != 0) {
        std::vector<Index> corners(face.begin(), face.end());
        std::sort(corners.begin(), corners.end());
        sorted.emplace_back(std::move(corners), &id, labels == &topology.inner);
      }
  std::sort(sorted.begin(), sorted.end());
  std::vector<bool> is_found(model.faces.size());
  IdTable boundaries(model, model.dim - 1);
  for (const auto &[corners, id, is_inner] : sorted) {
    is_found[*id - 1] = true;
    *id = boundaries.id(model.faces[*id - 1].groups, is_inner);
  }
  boundaries.list_groups(mesh.boundaries);
  set_topology(mesh, std::move(topology), false);

  if (const auto first = std::find(is_found.begin(), is_found.end(), false);
      first != is_found.end())
    model.warn("tagged elements that are no face of a cell are left out: " +
               with_commas(std::count(first, is_found.end(), false)) + " in all, the first being " +
               model.describe(model.faces[first - is_found.begin()]) + ".");
  if (model.lacks_groups && mesh.boundaries.empty())
    name_sides_of_box(mesh);
  if (model.lacks_groups && mesh.regions.empty())
    mesh.regions = {{"domain", 0, {0}}};
}
} // namespace wgmg::internal
