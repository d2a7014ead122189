#include <wgmg/mesh/gmsh.h>

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "mesh/curved/geometry.h"
#include "mesh/cutting.h"
#include "mesh/import/cell_geometry.h"
#include "mesh/import/connectivity.h"
#include "mesh/import/gmsh_session.h"
#include "mesh/topology.h"

#include <utility>

namespace wgmg
{
using namespace internal;

namespace
{
bool is_of_kind(const GmshElement &cell, const CellKind kind)
{
  if (kind == CellKind::simplex)
    return cell.shape == ElementShape::triangle || cell.shape == ElementShape::tetrahedron;
  return cell.shape == ElementShape::quadrilateral || cell.shape == ElementShape::hexahedron;
}

CellKind choose_kind(const GmshModel &model, const std::optional<CellKind> wanted)
{
  const auto other = std::find_if(model.cells.begin(), model.cells.end(), [](const auto &cell) {
    return !is_of_kind(cell, CellKind::hypercube);
  });
  if (other == model.cells.end())
    return wanted.value_or(CellKind::hypercube);
  if (wanted == CellKind::hypercube)
    model.refuse("Mesh/Cells asks for hypercubes, but " + model.describe(*other) +
                 " is none.\nLeave that entry out, or have Gmsh make only " +
                 (model.dim == 2 ? "quadrilaterals (Mesh.SubdivisionAlgorithm = 1)."
                                 : "hexahedra (Mesh.SubdivisionAlgorithm = 2)."));
  return CellKind::simplex;
}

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

void add_geometry(GmshModel &model, CoarseMesh &mesh)
{
  mesh.geometry = std::make_shared<Geometry>(mesh, std::move(model.patches));
  if (const std::vector<Position> &places = mesh.geometry->flattened; !places.empty())
    model.warn("the true shape would turn cells inside out: " + with_commas(places.size()) +
               ", the first near " + to_text(places[0], mesh.dim) +
               ". There the mesh stays flatter however it is refined. Have Gmsh make "
               "smaller cells.");
}

void scale(GmshModel &model, const double factor)
{
  if (!(factor > 0 && std::isfinite(factor)))
    throw InputError("the scale of a mesh must be positive.");
  for (Position &node : model.nodes)
    node = scaled(node, factor);
  for (Patch &patch : model.patches)
    for (Position &point : patch.points)
      point = {factor * point[0], factor * point[1], model.dim == 3 ? factor * point[2] : 0};
}

/// Moves the nodes that cells use into the mesh, in their order, and returns their numbers there.
std::vector<Index> take_vertices(GmshModel &model, CoarseMesh &mesh)
{
  std::vector<Index> vertex(model.nodes.size(), invalid_index);
  for (const GmshElement &cell : model.cells)
    for (const Index node : cell.vertices())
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
      for (const std::vector<unsigned int> &face : topology(cell.shape).faces) {
        for (const unsigned int corner : face)
          mesh.cells.push_back(vertex[cell.corners[corner]]);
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

/// Lists the tagged elements by their place in the model, to learn which sides they are, and then
/// by the id of their groups. Ids are given in the order of the faces' sorted vertices.
void label_faces(GmshModel &model, const std::vector<Index> &vertex, CoarseMesh &mesh)
{
  std::vector<std::pair<std::vector<Index>, Index>> sorted;
  for (Index f = 0; f < model.faces.size(); ++f) {
    std::vector<Index> corners;
    for (const Index node : model.faces[f].vertices())
      corners.push_back(vertex[node]);
    std::sort(corners.begin(), corners.end());
    if (corners.back() != invalid_index &&
        (mesh.kind == CellKind::polytope || corners.size() == mesh.vertices_per_face()))
      sorted.emplace_back(std::move(corners), f);
  }
  std::sort(sorted.begin(), sorted.end());
  for (const auto &[corners, f] : sorted)
    list_face(mesh, {corners.data(), Index(corners.size())}, f + 1, false);

  Topology topology = topology_of(mesh);
  std::vector<std::pair<unsigned int *, bool>> found(model.faces.size() + 1);
  for (Topology::Labels *labels : {&topology.boundary, &topology.inner})
    for (auto &[side, id] : *labels)
      found[id] = {&id, labels == &topology.inner};
  IdTable boundaries(model, model.dim - 1);
  for (const auto &[corners, f] : sorted)
    if (const auto [id, is_inner] = found[f + 1]; id != nullptr)
      *id = boundaries.id(model.faces[f].groups, is_inner);
  boundaries.list_groups(mesh.boundaries);
  set_topology(mesh, std::move(topology), false);

  const auto is_stray = [](const auto &entry) { return entry.first == nullptr; };
  if (const auto first = std::find_if(found.begin() + 1, found.end(), is_stray);
      first != found.end())
    model.warn("tagged elements that are no face of a cell are left out: " +
               with_commas(std::count_if(first, found.end(), is_stray)) +
               " in all, the first being " +
               model.describe(model.faces[first - found.begin() - 1]) + ".");
}
} // namespace

CoarseMesh read_gmsh(const std::string &path, const std::optional<CellKind> cells)
{
  ImportSettings settings;
  settings.cells = cells;
  return import_mesh(path, settings);
}

CoarseMesh import_mesh(const std::string &path, const ImportSettings &settings)
{
  GmshModel model = load_gmsh_model(path, settings);
  scale(model, settings.scale);
  flatten(model);
  const CellKind kind = choose_kind(model, settings.cells);
  orient_cells(model, kind == CellKind::simplex);
  merge_repeated_elements(model);
  const std::size_t n_to_cut = std::count_if(model.cells.begin(), model.cells.end(),
                                             [&](const auto &c) { return !is_of_kind(c, kind); });
  CoarseMesh mesh;
  mesh.dim = model.dim;
  mesh.kind = n_to_cut > 0 ? CellKind::polytope : kind;
  const std::vector<Index> vertex = take_vertices(model, mesh);
  add_cells(model, vertex, mesh);
  add_points_and_data(model, mesh);
  label_faces(model, vertex, mesh);
  check_neighbours(model, mesh);
  warn_of_cracks(model, mesh);

  if (n_to_cut > 0) {
    if (const Index twisted = cut_into_simplices(mesh, model.patches); twisted != invalid_index)
      refuse_twisted(model, model.cells[twisted]);
    model.note("cut " + with_commas(n_to_cut) + " of " + with_commas(model.cells.size()) +
               " cells into simplices, which gives " + with_commas(mesh.n_cells()) +
               (model.dim == 2 ? " triangles." : " tetrahedra."));
  }
  if (!model.patches.empty())
    add_geometry(model, mesh);
  for (const Remark &remark : model.remarks)
    mesh.remarks.push_back(remark.line());
  return mesh;
}
} // namespace wgmg
